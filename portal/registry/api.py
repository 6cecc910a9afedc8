"""The API of the registries. Each has its own route for its rows, so that the schema gives their columns."""

from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError

from portal.registry import files, steps
from portal.registry.filters import filter_for
from portal.registry.models import REGISTRIES, Record
from portal.registry.serializers import TABLE, row_serializer
from portal.registry.views import OfRegistry
from portal.steps.routes import step_routes, takes
from portal.web.access import SIGNED_IN
from portal.web.filter_backend import yes_or_no
from portal.web.rest import ListRoute, Route

_EXTENSION = OpenApiParameter("extension", str, "path", enum=["csv", "xlsx"])
_FILTERS = [OpenApiParameter("on", OpenApiTypes.DATE), *map(OpenApiParameter, ("q", "area", "agent", "node", "type"))]


def _rows_route(model: type[Record]) -> type[Route]:
    serializer = row_serializer(model)

    @takes(steps.recording(model, serializer))
    class Rows(ListRoute):
        roles = SIGNED_IN
        queryset = model.objects.select_related("recorded_by", "superseded_by").in_order()
        serializer_class, filterset_class = serializer, filter_for(model)

        def get_queryset(self) -> Any:
            rows = super().get_queryset()
            return rows if not self.request or yes_or_no(self.request.query_params, "history") else rows.current()

        @extend_schema(parameters=[OpenApiParameter("history", bool, description="Add the superseded rows.")])
        def get(self, request: Any, **kwargs: Any) -> Any:
            """The rows that the caller may see, each with its dates. With `on`, those valid that day."""
            return self.list(request)

    return Rows


class Export(OfRegistry, Route):
    @extend_schema(parameters=[TABLE, _EXTENSION, *_FILTERS], responses={(200, "application/octet-stream"): bytes})
    def get(self, request: Any, table: str, extension: str) -> Any:
        """The registry as a file that can be imported again, with the filters of its list."""
        rows = filter_for(self.registry)(request.query_params, self.registry.objects.current().visible_to(self.user))
        if not rows.is_valid():
            raise ValidationError(rows.errors)
        return files.export(rows.qs, extension)


class Template(OfRegistry, Route):
    @extend_schema(parameters=[TABLE, _EXTENSION], responses={(200, "application/octet-stream"): bytes})
    def get(self, request: Any, table: str, extension: str) -> Any:
        """An empty file of the registry's columns, to fill in and import."""
        return files.blank(self.registry, extension)


urlpatterns = [
    *(
        path(f"registry/{table}/", _rows_route(model).as_view(), name=f"registry-{table}")
        for table, model in REGISTRIES.items()
    ),
    path("registry/<slug:table>/export.<sheet:extension>", Export.as_view(), name="registry-export"),
    path("registry/<slug:table>/template.<sheet:extension>", Template.as_view(), name="registry-template"),
    *step_routes([steps.IMPORT, steps.RETIRE]),
]
