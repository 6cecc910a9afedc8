"""The API of the dispatch under the 2002 rules, its CVT curves and its tolls."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from auctions.dispatch_2002 import curve_views, steps
from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.curves import tables as curve_tables
from auctions.dispatch_2002.calc.tolls import TollTable, toll_table
from auctions.dispatch_2002.models import CurveSet, Dispatch
from auctions.dispatch_2002.views import archive_of, table_of, tolls_from
from portal.filings.api import BINARY
from portal.steps.frames import table_route
from portal.steps.routes import step_route
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route, TextField, UploadSerializer, UsdField
from portal.web.schemas import records, serializer_for


class DispatchSerializer(serializers.ModelSerializer):
    welfare_usd = UsdField(source="welfare_cents", allow_null=True, help_text="Null until its job has solved it.")
    warnings = serializers.ListField(child=TextField())

    class Meta:
        model = Dispatch
        fields = ("id", "day", "version", "is_current", "published_at", "job", "welfare_usd", "warnings", "curve_set")


class CurveSetSerializer(serializers.ModelSerializer):
    week = serializers.DateField(source="day", help_text="Its Monday.")
    warnings = serializers.ListField(child=TextField())

    class Meta:
        model = CurveSet
        fields = ("id", "week", "version", "is_current", "published_at", "job", "is_solved", "warnings")


class TollTableSerializer(serializers.Serializer):
    sections = serializer_for(tables.TOLLS, "SectionToll")(many=True)
    countries = serializer_for(tables.COUNTRY_TOLLS, "CountryToll")(many=True)
    total = UsdField(help_text="USD/MWh.")


class Dispatches(Route):
    roles = SIGNED_IN
    queryset = Dispatch.objects.all()
    serializer_class = DispatchSerializer


class DispatchList(Dispatches, ListRoute):
    """The published 2002 dispatches. EOR also gets its drafts."""

    filterset_fields = ("day", "is_current")


class DispatchDetail(Dispatches, DetailRoute):
    """One 2002 dispatch."""


class DispatchArchive(Dispatches):
    """A ZIP with the case, which `istmo day` repeats, and its results."""

    @extend_schema(responses=BINARY)
    def get(self, request: Any, pk: int) -> HttpResponse:
        return archive_of(self.get_object(), self.user)


class CurveSets(Route):
    roles, queryset, serializer_class = SIGNED_IN, CurveSet.objects.all(), CurveSetSerializer


class CurveSetList(CurveSets, ListRoute):
    """The published CVT curves of each week; `day` filters by its Monday. EOR also gets its drafts."""

    filterset_fields = ("day", "is_current")


class CurveSetDetail(CurveSets, DetailRoute):
    """One computation of a week's CVT curves."""


class CurveSetArchive(CurveSets):
    """A ZIP with the case, which `istmo cvt` repeats, and its results."""

    @extend_schema(responses=BINARY)
    def get(self, request: Any, pk: int) -> HttpResponse:
        return curve_views.archive_of(self.get_object())


class Tolls(Route):
    """The toll table from annex F's inputs or, on a POST, from an uploaded table of others. Nothing is stored."""

    roles = SIGNED_IN
    serializer_class = TollTableSerializer

    def answer(self, tolls: TollTable) -> Response:
        found = {"sections": records(tolls.sections), "countries": records(tolls.countries), "total": tolls.total_cents}
        return Response(TollTableSerializer(found).data)

    def get(self, request: Any) -> Response:
        return self.answer(toll_table())

    @extend_schema(request=UploadSerializer)
    def post(self, request: Any) -> Response:
        return self.answer(tolls_from(self.validated(UploadSerializer)["file"]))


urlpatterns = [
    path("dispatch-2002/", DispatchList.as_view(), name="dispatches"),
    path("dispatch-2002/tolls/", Tolls.as_view(), name="dispatches-tolls"),
    path("dispatch-2002/<id:pk>/", DispatchDetail.as_view(), name="dispatches-dispatch"),
    path("dispatch-2002/<id:pk>/files/", DispatchArchive.as_view(), name="dispatches-archive"),
    *(table_route("dispatches", "dispatch-2002", Dispatches, schema, table_of) for schema in tables.RESULTS),
    path("dispatch-2002/curves/", CurveSetList.as_view(), name="dispatches-curves"),
    path("dispatch-2002/curves/<id:pk>/", CurveSetDetail.as_view(), name="dispatches-curve-set"),
    path("dispatch-2002/curves/<id:pk>/files/", CurveSetArchive.as_view(), name="dispatches-curves-archive"),
    *(
        table_route("dispatches", "dispatch-2002/curves", CurveSets, schema, lambda row, schema, _: row.table(schema))
        for schema in curve_tables.RESULTS
    ),
    *(step_route("dispatches", step, CurveSetSerializer) for step in (steps.COMPUTE_CURVES, steps.PUBLISH_CURVES)),
    *(step_route("dispatches", step, DispatchSerializer) for step in (steps.RUN, steps.PUBLISH)),
]
