"""The API of calls for transmission rights, for EOR and for the agents who bid."""

from functools import cached_property
from typing import Any

import pandas as pd
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from auctions.rights import public_api, sealed_bids, steps
from auctions.rights import serializers as shapes
from auctions.rights.calc.results import VERIFICATION
from auctions.rights.models import Call, Clearing, with_warnings
from auctions.rights.public_api import CallRoute, TableRoute, row_serializer
from auctions.rights.views.results import certificate_response
from portal.steps.routes import step_routes, takes
from portal.web.access import AGENT, EOR, SIGNED_IN
from portal.web.rest import ListRoute, Route


@takes(steps.CREATE)
class Calls(ListRoute):
    """The calls for transmission rights. EOR also gets its drafts, and a POST adds one."""

    roles = SIGNED_IN
    queryset = Call.objects.select_related("result")
    serializer_class = shapes.CallSerializer


class CallAction(CallRoute):
    roles = EOR
    serializer_class = shapes.CallSerializer

    def answer(self) -> Response:
        return Response(shapes.CallSerializer(self.call).data)


@takes(steps.CHANGE, steps.DISCARD)
class OneCall(CallAction):
    """A call. EOR may change a draft's terms, or discard it."""

    roles = SIGNED_IN

    def get(self, request: Any, code: str) -> Response:
        return self.answer()


@takes(steps.UPLOAD_INPUT, steps.REMOVE_INPUT)
class Input(CallAction):
    """Upload or remove a draft's table: studies, capacities, price_history, monthly_prices and so on."""


class OfClearing(CallRoute):
    roles = EOR

    @cached_property
    def latest(self) -> Clearing:
        if found := self.call.clearings.first():
            return found
        raise Http404


@takes(steps.CLEAR)
class LatestClearing(OfClearing):
    """The latest clearing of a closed call. A POST starts another."""

    serializer_class = shapes.CallClearingSerializer

    def get(self, request: Any, code: str) -> Response:
        return Response(self.get_serializer(self.latest).data)


class LatestVerification(OfClearing, TableRoute):
    """The complementary verification of the latest clearing."""

    serializer_class = row_serializer(VERIFICATION.name)

    def frame(self) -> pd.DataFrame:
        return self.latest.table(VERIFICATION)


class OfBids(CallRoute):
    roles = AGENT
    serializer_class = shapes.BidSerializer


@takes(steps.PLACE_BID)
class Bids(OfBids, ListRoute):
    """The bids that the caller has in a call. A POST places a sealed one."""

    def get_queryset(self) -> Any:
        return sealed_bids.standing(self.call, self.user)

    def paginate_queryset(self, queryset: Any) -> Any:
        return with_warnings(super().paginate_queryset(queryset) or ())


@takes(steps.AMEND_BID, steps.WITHDRAW_BID)
class OneBid(OfBids):
    """One of the caller's bids: read, amend or withdraw it."""

    def standing(self) -> Any:
        return get_object_or_404(sealed_bids.standing(self.call, self.user), number=self.kwargs["number"])

    def get(self, request: Any, **kwargs: Any) -> Response:
        return Response(self.get_serializer(self.standing()).data)


class Certificate(Route):
    """A right's certificate, for its holder, the holder's OS/OM, EOR and CRIE."""

    roles = SIGNED_IN

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any, code: str, serial: int) -> HttpResponse:
        return certificate_response(request, code, serial)


_OF_CALL = (
    ("", OneCall, "call"),
    ("inputs/<slug:table>/", Input, "call-input"),
    ("clearing/", LatestClearing, "call-clearing"),
    ("clearing/verification/", LatestVerification, "call-verification"),
    ("bids/", Bids, "call-bids"),
    ("bids/<id:number>/", OneBid, "call-bid"),
    ("awards/<id:serial>/certificate/", Certificate, "call-certificate"),
)

urlpatterns = [
    path("calls/", Calls.as_view(), name="calls"),
    *(path(f"calls/<slug:code>/{address}", route.as_view(), name=name) for address, route, name in _OF_CALL),
    *public_api.urlpatterns,
    *step_routes(steps.STEPS),
]
