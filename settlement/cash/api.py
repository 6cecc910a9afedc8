"""The API of notices, payments, the bank's lines, the running accounts and the terms of payment."""

from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.steps.routes import step_route, step_routes
from portal.web.access import CRIE, EOR, SIGNED_IN, Roles
from portal.web.rest import DetailRoute, ListRoute, Route
from settlement.cash import accounts, steps
from settlement.cash import serializers as shapes
from settlement.cash.book import current_book
from settlement.cash.downloads import FILES
from settlement.cash.filters import BankLineFilter, NoticeFilter, PaymentFilter
from settlement.cash.models import BankLine, Beneficiary, InterestRate, Payment, PaymentNotice, PaymentOrder, Terms


class NoticeList(ListRoute):
    """The payment notices that the caller may see, each with what is still unpaid."""

    roles = SIGNED_IN
    queryset = PaymentNotice.objects.order_by("pk")
    serializer_class = shapes.PaymentNoticeSerializer
    filterset_class = NoticeFilter


class NoticeDetail(DetailRoute):
    """One payment notice."""

    roles = SIGNED_IN
    queryset = PaymentNotice.objects.all()
    serializer_class = shapes.PaymentNoticeSerializer


class PaymentList(ListRoute):
    """The payments that the caller may see, into and out of the settlement account."""

    roles = SIGNED_IN
    queryset = Payment.objects.select_related("reversal").order_by("pk")
    serializer_class = shapes.PaymentSerializer
    filterset_class = PaymentFilter


class BankLineList(ListRoute):
    """The movements of the bank's statements. An open one may have a proposal to confirm."""

    roles = EOR | CRIE
    queryset = BankLine.objects.order_by("pk")
    serializer_class = shapes.BankLineSerializer
    filterset_class = BankLineFilter


class OrderList(ListRoute):
    """The orders of payment to creditors."""

    roles = EOR | CRIE
    queryset = PaymentOrder.objects.prefetch_related("payments__reversal").order_by("pk")
    serializer_class = shapes.PaymentOrderSerializer


class BeneficiaryList(ListRoute):
    """The bank accounts into which parties are paid. Each party's latest holds."""

    roles = SIGNED_IN
    queryset = Beneficiary.objects.order_by("pk")
    serializer_class = shapes.BeneficiarySerializer


class AccountList(ListRoute):
    """The running accounts that the caller may see: billed, paid, due and overdue, by age."""

    roles = SIGNED_IN
    serializer_class = shapes.RunningAccountSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        is_schema = getattr(self, "swagger_fake_view", False)
        return [] if is_schema else list(accounts.visible_standings(current_book(), self.user).values())


class RateList(ListRoute):
    """The yearly rates of late interest. Of two for one day, the later holds."""

    roles = SIGNED_IN
    serializer_class = shapes.InterestRateSerializer

    def get_queryset(self) -> Any:
        return InterestRate.objects.order_by("valid_from", "pk")


class Position(Route):
    """Cash received, paid and held. The first is the sum of the other two."""

    roles = EOR | CRIE
    serializer_class = shapes.CashPositionSerializer

    def get(self, request: Any) -> Response:
        return Response(self.get_serializer(current_book().cash()).data)


class CurrentTerms(Route):
    """The terms of payment in force."""

    roles = SIGNED_IN
    serializer_class = shapes.PaymentTermsSerializer

    def get(self, request: Any) -> Response:
        return Response(self.get_serializer(Terms.current()).data)


def _file_route(name: str, address: str, make: Any, roles: Roles, description: str) -> URLPattern:
    @extend_schema(operation_id=f"cash_{name.replace('-', '_')}", responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(route: Route, request: Any, **given: Any) -> Any:
        return make(route.user, request.query_params, **given)

    members = {"__doc__": description, "roles": roles, "get": get, "filter_backends": (), "pagination_class": None}
    view: Any = type(name.title().replace("-", ""), (Route,), members)
    return path(address, view.as_view(), name=f"cash-{name}")


urlpatterns = [
    path("cash/notices/", NoticeList.as_view(), name="cash-notices"),
    path("cash/notices/<id:pk>/", NoticeDetail.as_view(), name="cash-notice"),
    path("cash/payments/", PaymentList.as_view(), name="cash-payments"),
    path("cash/bank-lines/", BankLineList.as_view(), name="cash-bank-lines"),
    path("cash/orders/", OrderList.as_view(), name="cash-orders"),
    path("cash/beneficiaries/", BeneficiaryList.as_view(), name="cash-beneficiaries"),
    path("cash/accounts/", AccountList.as_view(), name="cash-accounts"),
    path("cash/rates/", RateList.as_view(), name="cash-rates"),
    path("cash/position/", Position.as_view(), name="cash-position"),
    path("cash/terms/", CurrentTerms.as_view(), name="cash-terms"),
    *(_file_route(name, *file) for name, file in FILES.items()),
    *(
        step_route("cash", step, shapes.PaymentSerializer, strict=True)
        for step in (steps.RECEIVE, steps.REVERSE, steps.DRAW, steps.PAY_BACK)
    ),
    step_route("cash", steps.IMPORT, shapes.BankImportSerializer),
    step_route("cash", steps.DECIDE, shapes.BankLineSerializer),
    step_route("cash", steps.ORDER, shapes.PaymentOrderSerializer, strict=True),
    step_route("cash", steps.SET_TERMS, shapes.PaymentTermsSerializer, strict=True),
    step_route("cash", steps.SET_RATE, shapes.InterestRateSerializer),
    step_route("cash", steps.SET_BENEFICIARY, shapes.BeneficiarySerializer),
    *step_routes([steps.CONFIRM, steps.ISSUE_EARLIER]),
]
