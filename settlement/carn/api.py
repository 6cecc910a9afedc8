from typing import Any

import django_filters
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.market import AREAS
from portal.web.access import ANYONE, EOR, OSOM, SIGNED_IN
from portal.web.columns import DateFilter
from portal.web.forms import AREA_CHOICES
from portal.web.rest import ListRoute, MwField, Route, UploadSerializer, UsdField
from portal.web.schemas import records, serializer_for
from settlement.carn import figures, uploads
from settlement.carn.calc.billing import HalfYear
from settlement.carn.calc.correction import WORKSHEET
from settlement.carn.calc.monthly import COMPLEMENTARY, INSTALMENTS, TOTALS
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.carn.forms import BACKWARDS
from settlement.carn.models import BaseCharge, CarnHour, CarnShare, Correction, Demand
from settlement.carn.monthly_bills import demand_of
from settlement.carn.records import import_published
from settlement.ledger.api import MonthField
from settlement.ledger.forms import MonthFilter
from settlement.ledger.models import Line

HourSerializer = serializer_for(CARN_PERIODS, "CarnAccountHour", day=serializers.DateField())
ShareSerializer = serializer_for(
    CARN_LIMITS,
    "CarnAccountShare",
    day=serializers.DateField(),
    ground=serializers.CharField(allow_blank=True),
    direction=serializers.CharField(allow_blank=True, help_text="`max` or `min`: the bound that was exceeded, if any."),
)
ChargeSerializer = serializer_for(COMPLEMENTARY, "ComplementaryCharge")


class CarnHalfYearSerializer(serializers.Serializer):
    half_year = serializers.CharField()
    months = serializer_for(TOTALS, "CarnMonthTotal", month=MonthField())(many=True)
    instalments = serializer_for(INSTALMENTS, "CarnInstalment", month=MonthField())(many=True)


class CarnWorksheetQuerySerializer(serializers.Serializer):
    area = serializers.ChoiceField(AREAS)
    first = serializers.DateField()
    last = serializers.DateField()
    capacity_mw = MwField(source="capacity_kw", min_value=0, max_value=10**6)
    allocated_mw = MwField(
        source="allocated_kw", min_value=0, max_value=10**6, required=False, help_text="Default: each day's rights."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if values["last"] < values["first"]:
            raise serializers.ValidationError({"last": BACKWARDS})
        return values


class CarnWorksheetSerializer(serializers.Serializer):
    correction_usd = UsdField()
    hours = serializer_for(WORKSHEET, "CarnWorksheetHour")(many=True)


class CarnImportSerializer(UploadSerializer):
    billed_elsewhere = serializers.BooleanField(default=False, help_text="Record the figures without billing them.")


class CarnImportedSerializer(serializers.Serializer):
    days = serializers.ListField(child=serializers.DateField())


class MonthsUploadedSerializer(serializers.Serializer):
    months = serializers.ListField(child=MonthField())


class MonthlySerializer(serializers.Serializer):
    month = MonthField()
    area = serializers.ChoiceField(AREAS)


class NationalDemandSerializer(MonthlySerializer):
    demand_mwh = MwField(source="demand_kwh")


class BaseChargeSerializer(MonthlySerializer):
    interconnector_usd = UsdField(source="interconnector_cents")
    non_interconnector_usd = UsdField(source="non_interconnector_cents")


class CarnCorrectionSerializer(MonthlySerializer):
    resolution = serializers.CharField(max_length=64)
    amount_usd = UsdField(source="amount_cents", min_value=0, help_text="Credited to the area.")


class DayFilter(django_filters.FilterSet):
    first = DateFilter("day", "gte")
    last = DateFilter("day", "lte")
    outcome = django_filters.CharFilter()


class ShareFilter(DayFilter):
    area = django_filters.ChoiceFilter(choices=AREA_CHOICES)


class MonthlyFilter(django_filters.FilterSet):
    month = MonthFilter()
    area = django_filters.ChoiceFilter(choices=AREA_CHOICES)


class Hours(ListRoute):
    """Each hour's CARN, with why it did or did not count. An imported hour may lack some of the evidence."""

    roles = SIGNED_IN
    queryset = CarnHour.objects.all()
    serializer_class = HourSerializer
    filterset_class = DayFilter


class Shares(ListRoute):
    """Each limit with a responsible area, hour by hour, with its share and any exemption."""

    roles = SIGNED_IN
    queryset = CarnShare.objects.all()
    serializer_class = ShareSerializer
    filterset_class = ShareFilter


def _half_year(half: HalfYear) -> dict[str, Any]:
    months, plan = figures.monthly_totals(half), figures.instalment_plan(half)
    return {"half_year": str(half), "months": records(months), "instalments": records(plan)}


class HalfYears(Route):
    """Each half-year's CARN by month and country, and its six instalments."""

    roles = SIGNED_IN
    serializer_class = CarnHalfYearSerializer

    @extend_schema(responses=CarnHalfYearSerializer(many=True))
    def get(self, request: Any) -> Response:
        halves = [_half_year(half) for half in self.paginate_queryset(figures.half_years()) or ()]
        return self.get_paginated_response(CarnHalfYearSerializer(halves, many=True).data)


class ComplementaryCharges(Route):
    """Each country's complementary charge in a month, as the ledger now has it."""

    roles = SIGNED_IN
    serializer_class = ChargeSerializer

    @extend_schema(responses=ChargeSerializer(many=True))
    def get(self, request: Any, month: Any) -> Response:
        rows = records(figures.complementary_charge(Line.objects.filter(month=month), demand_of(month)))
        return self.get_paginated_response(ChargeSerializer(self.paginate_queryset(rows), many=True).data)


class Worksheet(Route):
    """The correction for over-allocated rights (CRIE-38-2020) over a range of days. It changes nothing."""

    roles = ANYONE
    serializer_class = CarnWorksheetSerializer

    @extend_schema(parameters=[CarnWorksheetQuerySerializer])
    def get(self, request: Any) -> Response:
        query = CarnWorksheetQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        sheet = figures.correction_worksheet(**query.validated_data)
        result = {"correction_usd": sheet["correction_cents"].sum(), "hours": records(sheet)}
        return Response(CarnWorksheetSerializer(result).data)


class Imports(Route):
    """Imports hourly figures that EOR has published, for days with no run."""

    roles = EOR
    parser_classes = [MultiPartParser]
    serializer_class = CarnImportSerializer

    @extend_schema(responses={201: CarnImportedSerializer})
    def post(self, request: Any) -> Response:
        body = self.validated(CarnImportSerializer)
        file = body.pop("file")
        days = import_published(file.read(), file.name, user=self.user, **body)
        return Response(CarnImportedSerializer({"days": days}).data, status.HTTP_201_CREATED)


class MonthlyRoute(ListRoute):
    roles = SIGNED_IN
    parser_classes = [MultiPartParser]
    filterset_class = MonthlyFilter
    upload: Any

    @extend_schema(request=UploadSerializer, responses={201: MonthsUploadedSerializer})
    def post(self, request: Any) -> Response:
        file = self.validated(UploadSerializer)["file"]
        months = self.upload(file.read(), file.name, self.user)
        return Response(MonthsUploadedSerializer({"months": months}).data, status.HTTP_201_CREATED)


class Demands(MonthlyRoute):
    """National demand by month. An OS/OM uploads its own country's, and EOR any."""

    write_roles = EOR | OSOM
    queryset = Demand.objects.all()
    serializer_class = NationalDemandSerializer
    upload = staticmethod(uploads.upload_demand)


class BaseCharges(MonthlyRoute):
    """The complementary charges before any CARN, by month and country."""

    write_roles = EOR
    queryset = BaseCharge.objects.all()
    serializer_class = BaseChargeSerializer
    upload = staticmethod(uploads.upload_base_charges)


class Corrections(ListRoute):
    """CARN that a resolution gives back to an area. Sent again, a correction keeps its month and takes the amount."""

    roles = SIGNED_IN
    write_roles = EOR
    queryset = Correction.objects.all()
    serializer_class = CarnCorrectionSerializer

    @extend_schema(responses={201: CarnCorrectionSerializer})
    def post(self, request: Any) -> Response:
        correction = uploads.order_correction(**self.validated(CarnCorrectionSerializer), user=self.user)
        return Response(CarnCorrectionSerializer(correction).data, status.HTTP_201_CREATED)


urlpatterns = [
    path("carn/hours/", Hours.as_view(), name="carn-hours"),
    path("carn/shares/", Shares.as_view(), name="carn-shares"),
    path("carn/half-years/", HalfYears.as_view(), name="carn-half-years"),
    path("carn/imports/", Imports.as_view(), name="carn-imports"),
    path("carn/corrections/", Corrections.as_view(), name="carn-corrections"),
    path("public/carn-correction/", Worksheet.as_view(), name="carn-worksheet"),
    path("complementary-charges/months/<month:month>/", ComplementaryCharges.as_view(), name="complementary-charges"),
    path("complementary-charges/base/", BaseCharges.as_view(), name="base-charges"),
    path("national-demand/", Demands.as_view(), name="national-demand"),
]
