"""The API of checks of EOR's packages, and a published day in that layout."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.steps.routes import takes
from portal.web.access import SIGNED_IN
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import TableRows
from reports.bundles.api import BundleFile
from reports.bundles.models import PublishedRun
from reports.eor_packages import steps
from reports.eor_packages.calc.tables import DIFFERENCES, OUTCOMES
from reports.eor_packages.models import Check
from reports.eor_packages.published import package_of
from reports.eor_packages.serializers import PackageCheckSerializer, PackageLineSerializer


class Checks(Route):
    roles = SIGNED_IN
    queryset = Check.objects.all()
    serializer_class: Any = PackageCheckSerializer


@takes(steps.CHECK)
class CheckList(Checks, ListRoute):
    """The checks of EOR's packages made by the caller's organisation."""

    parser_classes = (MultiPartParser,)


class CheckDetail(Checks, DetailRoute):
    """One check: its progress, then its totals."""


class Lines(Checks):
    """Each charge, as computed from the package and as EOR reported it. There are none until the check ends."""

    serializer_class = PackageLineSerializer
    outcomes: Any = tuple(OUTCOMES)

    @extend_schema(responses=PackageLineSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        lines = self.get_object().lines
        rows: Any = TableRows(lines[lines["outcome"].isin(self.outcomes)])
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class Differences(Lines):
    """The charges in which EOR's report differs from what its package gives."""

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
