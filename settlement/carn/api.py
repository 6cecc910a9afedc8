"""The API of the CARN accounts, and of the complementary charge through which they are billed."""

from typing import Any

import django_filters
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.steps.routes import step_routes, takes
from portal.web.access import ANYONE, SIGNED_IN
from portal.web.columns import DateFilter
from portal.web.forms import AREA_CHOICES
from portal.web.rest import ListRoute, Route
from portal.web.schemas import records
from settlement.carn import figures, steps
from settlement.carn.calc.billing import HalfYear
from settlement.carn.models import BaseCharge, CarnHour, CarnShare, Correction, Demand
from settlement.carn.monthly_bills import demand_of
from settlement.carn.serializers import (
    BaseChargeSerializer,
    CarnCorrectionSerializer,
    CarnHalfYearSerializer,
    CarnWorksheetQuerySerializer,
    CarnWorksheetSerializer,
    ChargeSerializer,
    HourSerializer,
    NationalDemandSerializer,
    ShareSerializer,
)
from settlement.ledger.forms import MonthFilter
from settlement.ledger.models import Line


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


class MonthlyRoute(ListRoute):
    roles = SIGNED_IN
    parser_classes = [MultiPartParser]
    filterset_class = MonthlyFilter


@takes(steps.UPLOAD_DEMAND)
class Demands(MonthlyRoute):
    """National demand by month. An OS/OM uploads its own country's, and EOR any."""

    queryset = Demand.objects.all()
    serializer_class = NationalDemandSerializer


@takes(steps.UPLOAD_BASE_CHARGES)
class BaseCharges(MonthlyRoute):
    """The complementary charges before any CARN, by month and country."""

    queryset = BaseCharge.objects.all()
    serializer_class = BaseChargeSerializer


@takes(steps.CORRECT)
class Corrections(ListRoute):
    """CARN that a resolution gives back to an area. Sent again, a correction keeps its month and takes the amount."""

    roles = SIGNED_IN
    queryset = Correction.objects.all()
    serializer_class = CarnCorrectionSerializer


urlpatterns = [
    path("carn/hours/", Hours.as_view(), name="carn-hours"),
    path("carn/shares/", Shares.as_view(), name="carn-shares"),
    path("carn/half-years/", HalfYears.as_view(), name="carn-half-years"),
    path("carn/corrections/", Corrections.as_view(), name="carn-corrections"),
    path("public/carn-correction/", Worksheet.as_view(), name="carn-worksheet"),
    path("complementary-charges/months/<month:month>/", ComplementaryCharges.as_view(), name="complementary-charges"),
    path("complementary-charges/base/", BaseCharges.as_view(), name="base-charges"),
    path("national-demand/", Demands.as_view(), name="national-demand"),
    *step_routes([steps.IMPORT]),
]
