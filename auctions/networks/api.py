from datetime import date
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from auctions.networks import imports
from auctions.networks.calc.psse.adjustments import TREATMENTS, grouped
from auctions.networks.calc.psse.areas import parse_area_numbers
from auctions.networks.forms import BAD_NUMBERS
from auctions.networks.models import NetworkImport
from portal.market import AREAS
from portal.web.access import CRIE, EOR
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, Route, TextField, UploadSerializer


class NetworkUploadSerializer(UploadSerializer):
    valid_from = serializers.DateField(
        validators=[MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2199, 12, 31))]
    )
    areas = serializers.ListField(
        child=serializers.ChoiceField(AREAS),
        required=False,
        max_length=len(AREAS),
        help_text="The areas to replace. By default, every area in which the file has lines.",
    )
    area_numbers = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="If not EOR's 1 to 6: `101=HON, 102=NIC`."
    )
    ratios = serializers.BooleanField(required=False, help_text="Scale transformers' reactances by their turns ratios.")

    def validate_area_numbers(self, value: str) -> dict[int, str]:
        try:
            return parse_area_numbers(value)
        except ValueError:
            raise serializers.ValidationError(BAD_NUMBERS) from None


class NetworkCountsSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    retired = serializers.IntegerField()
    kept = serializers.IntegerField(help_text="Absent from the file, but still in use.")
    unchanged = serializers.IntegerField()


class NetworkImportSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    state = serializers.CharField(help_text="`preview`, `applied` or `discarded`.")
    areas = serializers.ListField(child=serializers.CharField())
    area_numbers = serializers.DictField(child=serializers.CharField())
    nodes = NetworkCountsSerializer(source="counts.node")
    lines = NetworkCountsSerializer(source="counts.line")

    class Meta:
        model = NetworkImport
        fields = (
            *("id", "name", "sha256", "version", "state", "valid_from", "areas", "area_numbers", "ratios"),
            *("nodes", "lines", "uploaded_at", "decided_at"),
        )


class NetworkChangeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`node` or `line`.")
    change = serializers.CharField(help_text="`added`, `changed`, `retired` or `kept`.")
    element = serializers.CharField()
    area = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class NetworkAdjustmentSerializer(serializers.Serializer):
    treatment = serializers.ChoiceField(list(TREATMENTS))
    row = serializers.IntegerField()
    element = serializers.CharField(allow_blank=True)
    detail = TextField(allow_blank=True)


class Imports(Route):
    roles = EOR | CRIE
    write_roles = EOR
    queryset = NetworkImport.objects.all()
    serializer_class: Any = NetworkImportSerializer


class ImportList(Imports, ListRoute):
    """The uploaded PSS/E networks."""

    parser_classes = (MultiPartParser,)
    filterset_fields = ("state",)

    @extend_schema(request=NetworkUploadSerializer, responses={201: NetworkImportSerializer})
    def post(self, request: Any) -> Response:
        """Upload a RAW file and get its preview; nothing changes yet. A repeat gives the same import."""
        options = self.validated(NetworkUploadSerializer)
        file = options.pop("file")
        return Response(self.get_serializer(imports.upload(file.read(), file.name, self.user, **options)).data, 201)


class ImportDetail(Imports, DetailRoute):
    """One import, with how many nodes and lines it changes."""


class Original(Imports):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        """The file as it was uploaded."""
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


class Apply(Imports):
    roles = EOR

    @extend_schema(request=None)
    def post(self, request: Any, pk: int) -> Response:
        """Make the previewed changes. If the registries have changed meanwhile: 409, and a new preview."""
        return Response(self.get_serializer(imports.apply(self.get_object().pk, self.user)).data)


class Discard(Imports):
    roles = EOR

    @extend_schema(request=None)
    def post(self, request: Any, pk: int) -> Response:
        """Give up an import that was not applied."""
        return Response(self.get_serializer(imports.discard(self.get_object().pk, self.user)).data)


urlpatterns = [
    path("networks/", ImportList.as_view(), name="networks"),
    path("networks/<id:pk>/", ImportDetail.as_view(), name="network"),
    path("networks/<id:pk>/original/", Original.as_view(), name="network-original"),
    path("networks/<id:pk>/changes/", Changes.as_view(), name="network-changes"),
    path("networks/<id:pk>/adjustments/", Adjustments.as_view(), name="network-adjustments"),
    path("networks/<id:pk>/apply/", Apply.as_view(), name="network-apply"),
    path("networks/<id:pk>/discard/", Discard.as_view(), name="network-discard"),
]
