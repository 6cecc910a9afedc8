"""The API of network imports, and of what each one changes."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from auctions.networks import steps
from auctions.networks.calc.psse.adjustments import grouped
from auctions.networks.models import NetworkImport
from auctions.networks.serializers import NetworkAdjustmentSerializer, NetworkChangeSerializer, NetworkImportSerializer
from portal.steps.routes import step_routes, takes
from portal.web.access import CRIE, EOR
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, Route


class Imports(Route):
    roles = EOR | CRIE
    write_roles = EOR
    queryset = NetworkImport.objects.all()
    serializer_class: Any = NetworkImportSerializer


@takes(steps.UPLOAD)
class ImportList(Imports, ListRoute):
    """The uploaded PSS/E networks."""

    parser_classes = (MultiPartParser,)
    filterset_fields = ("state",)


class ImportDetail(Imports, DetailRoute):
    """One import, with how many nodes and lines it changes."""


class Original(Imports):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        """The PSS/E file as it was uploaded."""
        file = self.get_object().file
        return attachment(file.read(), file.name, uploaded=True)


class Changes(Imports):
    serializer_class = NetworkChangeSerializer

    @extend_schema(responses=NetworkChangeSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        """Each node and line that the import adds, changes or retires."""
        page = self.paginate_queryset(self.get_object().changes)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class Adjustments(Imports):
    serializer_class = NetworkAdjustmentSerializer

    @extend_schema(responses=NetworkAdjustmentSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        """What was left out of the file or changed in reading it, buses outside the six areas first."""
        page = self.paginate_queryset([row for rows in grouped(self.get_object().adjustments).values() for row in rows])
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


urlpatterns = [
    path("networks/", ImportList.as_view(), name="networks"),
    path("networks/<id:pk>/", ImportDetail.as_view(), name="network"),
    path("networks/<id:pk>/original/", Original.as_view(), name="network-original"),
    path("networks/<id:pk>/changes/", Changes.as_view(), name="network-changes"),
    path("networks/<id:pk>/adjustments/", Adjustments.as_view(), name="network-adjustments"),
    *step_routes(steps.STEPS),
]
