"""Each registry has a route of its own for its rows, so that the schema gives their columns. The rest are shared."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.registry import edits, files
from portal.registry.filters import filter_for
from portal.registry.models import REGISTRIES, Contract, Record
from portal.registry.views import OfRegistry
from portal.web.access import SIGNED_IN
from portal.web.rest import ListRoute, Route, UploadSerializer
from portal.web.schemas import serializer_for

_TABLE = OpenApiParameter("table", str, "path", enum=list(REGISTRIES))
_EXTENSION = OpenApiParameter("extension", str, "path", enum=["csv", "xlsx"])
_FILTERS = [OpenApiParameter("on", OpenApiTypes.DATE), *map(OpenApiParameter, ("q", "area", "agent", "node", "type"))]


class RegistryImportSerializer(UploadSerializer):
    valid_from = serializers.DateField(required=False, help_text="For the rows that have no dates of their own.")
    valid_to = serializers.DateField(required=False)


class RegistryOutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class RegistryRetirementSerializer(serializers.Serializer):
    first_day = serializers.DateField(help_text="The first day on which the row's code no longer exists.")


def _serializer(model: type[Record]) -> type[serializers.Serializer]:
    def author(field: str) -> serializers.Field:
        return serializers.CharField(source=f"{field}.username", read_only=True, allow_null=True)

    return serializer_for(
        model.schema,
        f"Registered{model.__name__}",
        id=serializers.IntegerField(read_only=True),
        valid_from=serializers.DateField(),
        valid_to=serializers.DateField(required=False, allow_null=True, help_text="Inclusive. Null: no end."),
        recorded_at=serializers.DateTimeField(read_only=True),
        recorded_by=author("recorded_by"),
        superseded_at=serializers.DateTimeField(read_only=True, allow_null=True),
        superseded_by=author("superseded_by"),
    )


def _rows_route(model: type[Record]) -> type[Route]:
    serializer = _serializer(model)

    class Rows(ListRoute):
        roles, write_roles = SIGNED_IN, edits.writers(model)
        queryset = model.objects.select_related("recorded_by", "superseded_by").in_order()
        serializer_class, filterset_class = serializer, filter_for(model)

        def get_queryset(self) -> Any:
            rows = super().get_queryset()
            return rows if self.request.query_params.get("history") in ("true", "1") else rows.current()

        @extend_schema(parameters=[OpenApiParameter("history", bool, description="Add the superseded rows.")])
        def get(self, request: Any, **kwargs: Any) -> Any:
            """The rows that the caller may see, each with its dates. With `on`, those valid that day."""
            return self.list(request)

        @extend_schema(responses=serializer)
        def post(self, request: Any) -> Response:
            """Make these values hold between their dates. Other days keep what they had. Safe to repeat."""
            row = edits.record(model, self.validated(serializer), self.user)
            return Response(serializer(row).data)

    return Rows


class Import(OfRegistry, Route):
    roles = edits.writers(Contract)
    parser_classes = [MultiPartParser]

    @extend_schema(parameters=[_TABLE], request=RegistryImportSerializer, responses=RegistryOutcomeSerializer)
    def post(self, request: Any, table: str) -> Response:
        """Import a CSV file or a workbook: all of it, or none of it. Safe to repeat."""
        if not self.may_write:
            raise PermissionDenied
        body = self.validated(RegistryImportSerializer)
        file, first, last = body["file"], body.get("valid_from"), body.get("valid_to")
        return Response(edits.import_file(self.registry, file.read(), file.name, first, last, self.user)._asdict())


class Retire(OfRegistry, Route):
    roles = edits.writers(Contract)

    @extend_schema(parameters=[_TABLE], request=RegistryRetirementSerializer, responses={204: None})
    def post(self, request: Any, table: str, pk: int) -> Response:
        """End a row's code from a day on. Refused while rows of other registries still name it."""
        if not edits.may_change(self.row, self.user):
            raise PermissionDenied
        edits.withdraw(self.row, self.validated(RegistryRetirementSerializer)["first_day"], self.user)
        return Response(status=204)


class Export(OfRegistry, Route):
    @extend_schema(parameters=[_TABLE, _EXTENSION, *_FILTERS], responses={(200, "application/octet-stream"): bytes})
    def get(self, request: Any, table: str, extension: str) -> Any:
        """The registry as a file that can be imported again, with the filters of its list."""
        rows = filter_for(self.registry)(request.query_params, self.registry.objects.current().visible_to(self.user))
        if not rows.is_valid():
            raise ValidationError(rows.errors)
        return files.export(rows.qs, extension)


class Template(OfRegistry, Route):
    @extend_schema(parameters=[_TABLE, _EXTENSION], responses={(200, "application/octet-stream"): bytes})
    def get(self, request: Any, table: str, extension: str) -> Any:
        """An empty file to fill in."""
        return files.blank(self.registry, extension)


urlpatterns = [
    *(
        path(f"registry/{table}/", _rows_route(model).as_view(), name=f"registry-{table}")
        for table, model in REGISTRIES.items()
    ),
    path("registry/<slug:table>/import/", Import.as_view(), name="registry-import"),
    path("registry/<slug:table>/export.<sheet:extension>", Export.as_view(), name="registry-export"),
    path("registry/<slug:table>/template.<sheet:extension>", Template.as_view(), name="registry-template"),
    path("registry/<slug:table>/<id:pk>/retire/", Retire.as_view(), name="registry-retire"),
]
