from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.jobs.api import JobSerializer
from portal.tables import bounds
from portal.web.access import SIGNED_IN
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, MwField, Route, TextField, UsdField
from portal.web.schemas import Rows
from reports.bundles.api import BundleFile
from reports.bundles.models import PublishedRun
from reports.eor_packages import checks
from reports.eor_packages.calc.tables import DIFFERENCES, OUTCOMES
from reports.eor_packages.forms import given
from reports.eor_packages.models import Check
from reports.eor_packages.published import package_of


class PackageUploadSerializer(serializers.Serializer):
    package = serializers.FileField(allow_empty_file=True, help_text="PUB004, or one area's archive or workbook.")
    agent = serializers.CharField(
        default="", allow_blank=True, max_length=bounds.CODE_CHARACTERS, help_text="Blank: all."
    )
    reports = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), default=list, help_text="In EOR's layout."
    )
    rights = serializers.FileField(allow_empty_file=True, required=False)


class PackageTotalSerializer(serializers.Serializer):
    concept = serializers.CharField()
    lines = serializers.IntegerField()
    differences = serializers.IntegerField()
    computed_usd = UsdField(source="computed_cents", max_digits=None)
    reported_usd = UsdField(source="reported_cents", max_digits=None, allow_null=True)
    difference_usd = UsdField(source="difference_cents", max_digits=None, allow_null=True)


class PackageCheckSerializer(serializers.ModelSerializer):
    package = serializers.CharField(source="package.name")
    job = JobSerializer()
    totals = PackageTotalSerializer(many=True)
    warnings = serializers.ListField(child=TextField())

    class Meta:
        model = Check
        fields = (
            "id",
            "package",
            "agent",
            "created_at",
            "job",
            "date",
            "compared",
            "differences",
            "totals",
            "warnings",
        )


class PackageLineSerializer(serializers.Serializer):
    agent = serializers.CharField()
    period = serializers.IntegerField()
    concept = serializers.CharField()
    place = serializers.CharField(allow_blank=True)
    contract = serializers.CharField(allow_blank=True)
    outcome = serializers.CharField(help_text=", ".join(f"`{outcome}`" for outcome in OUTCOMES))
    amount_usd = UsdField(source="amount_cents", allow_null=True)
    reported_usd = UsdField(source="reported_cents", allow_null=True)
    difference_usd = UsdField(source="difference_cents", allow_null=True)
    mw = MwField(source="kw", max_digits=None, allow_null=True)
    reported_mw = MwField(source="reported_kw", allow_null=True)
    price = UsdField(source="price_cents", allow_null=True)
    reported_price = UsdField(source="reported_price_cents", allow_null=True)
    report = serializers.CharField(allow_blank=True)
    report_row = serializers.IntegerField(allow_null=True)


class Checks(Route):
    roles = SIGNED_IN
    queryset = Check.objects.all()
    serializer_class: Any = PackageCheckSerializer


class CheckList(Checks, ListRoute):
    """The checks of EOR's packages made by the caller's organisation."""

    parser_classes = (MultiPartParser,)

    @extend_schema(request=PackageUploadSerializer, responses={202: PackageCheckSerializer})
    def post(self, request: Any) -> Response:
        """Start a check, and follow it by its `job`. A repeat gives the same check."""
        sent = self.validated(PackageUploadSerializer)
        reports, rights = [given(file) for file in sent["reports"]], given(sent["rights"]) if "rights" in sent else None
        check = checks.start(self.user, given(sent["package"]), sent["agent"], reports, rights)
        return Response(self.get_serializer(check).data, 202)


class CheckDetail(Checks, DetailRoute):
    """One check: its progress, then its totals."""


class Lines(Checks):
    """Every line, computed and reported. There are none until the check's job is done."""

    serializer_class = PackageLineSerializer
    outcomes: Any = tuple(OUTCOMES)

    @extend_schema(responses=PackageLineSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        lines = self.get_object().lines
        rows: Any = Rows(lines[lines["outcome"].isin(self.outcomes)])
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class Differences(Lines):
    """The lines that differ."""

    outcomes = DIFFERENCES


class PackageFile(BundleFile):
    """A published day in the layout of EOR's predispatch package, PUB004."""

    queryset = PublishedRun.objects.exclude(run=None)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        file = package_of(self.get_object().run)
        return attachment(file.read(), file.name)


urlpatterns = [
    path("package-checks/", CheckList.as_view(), name="package-checks"),
    path("package-checks/<id:pk>/", CheckDetail.as_view(), name="package-check"),
    path("package-checks/<id:pk>/lines/", Lines.as_view(), name="package-check-lines"),
    path("package-checks/<id:pk>/differences/", Differences.as_view(), name="package-check-differences"),
    path("public/runs/<id:pk>/package.zip", PackageFile.as_view(), name="public-run-package"),
]
