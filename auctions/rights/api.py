from functools import cached_property
from typing import Any

import pandas as pd
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from auctions.rights import calls, clearing_jobs, public_api, publication, sealed_bids, sources
from auctions.rights import serializers as shapes
from auctions.rights.calc.results import VERIFICATION
from auctions.rights.models import Call, Clearing
from auctions.rights.public_api import CallRoute, TableRoute, row_serializer
from auctions.rights.views.drafts import upload_schema
from auctions.rights.views.results import certificate_response
from portal.web.access import AGENT, EOR, SIGNED_IN
from portal.web.rest import ListRoute, Route, UploadSerializer


class Calls(ListRoute):
    """The calls, with the drafts for EOR, which may add one."""

    roles, write_roles = SIGNED_IN, EOR
    queryset = Call.objects.select_related("result")
    serializer_class = shapes.CallSerializer

    @extend_schema(responses={201: shapes.CallSerializer})
    def post(self, request: Any) -> Response:
        call = calls.create(self.user, **self.validated(shapes.CallSerializer))
        return Response(shapes.CallSerializer(call).data, 201)


class CallAction(CallRoute):
    roles = EOR
    serializer_class = shapes.CallSerializer

    def answer(self) -> Response:
        return Response(shapes.CallSerializer(self.call).data)


class OneCall(CallAction):
    """A call. EOR may change a draft's terms, or discard it."""

    roles, write_roles = SIGNED_IN, EOR

    def get(self, request: Any, code: str) -> Response:
        return self.answer()

    @extend_schema(request=shapes.CallTermsSerializer)
    def put(self, request: Any, code: str) -> Response:
        calls.change(self.call, self.user, **self.validated(shapes.CallTermsSerializer))
        return self.answer()

    def delete(self, request: Any, code: str) -> Response:
        calls.discard(self.call, self.user)
        return Response(status=204)


class Input(CallAction):
    """Upload or remove a draft's table: studies, capacities, price_history, monthly_prices and so on."""

    @extend_schema(request={"multipart/form-data": UploadSerializer}, responses=shapes.CallJobSerializer)
    def post(self, request: Any, code: str, table: str) -> Response:
        file = self.validated(UploadSerializer)["file"]
        job = sources.upload(self.call, upload_schema(table), file.read(), file.name, self.user)
        return Response({"job": job and job.pk})

    def delete(self, request: Any, code: str, table: str) -> Response:
        sources.remove(self.call, upload_schema(table), self.user)
        return Response(status=204)


class UsePublishedDays(CallAction):
    """Take a draft's past prices from the days published here."""

    @extend_schema(request=None, responses={202: shapes.CallJobSerializer})
    def post(self, request: Any, code: str) -> Response:
        return Response({"job": sources.use_published_days(self.call, self.user).pk}, 202)


class Announce(CallAction):
    """Publish a draft's capacities, minimum prices and existing rights, and open it for bids."""

    @extend_schema(request=None)
    def post(self, request: Any, code: str) -> Response:
        calls.announce(self.call, self.user)
        return self.answer()


class Close(CallAction):
    """Close the bids now, or move the close."""

    @extend_schema(request=shapes.CallCloseSerializer)
    def post(self, request: Any, code: str) -> Response:
        calls.move_close(self.call, self.validated(shapes.CallCloseSerializer)["closes_at"], self.user)
        return self.answer()


class Cancel(CallAction):
    """Call off an auction. Its bids stay sealed."""

    @extend_schema(request=shapes.CallCancellationSerializer)
    def post(self, request: Any, code: str) -> Response:
        calls.cancel(self.call, self.validated(shapes.CallCancellationSerializer)["reason"], self.user)
        return self.answer()


class Publish(CallAction):
    """Publish the latest clearing. Refused unless it passed the verification."""

    @extend_schema(request=None)
    def post(self, request: Any, code: str) -> Response:
        publication.publish(self.call, self.user)
        return self.answer()


class OfClearing(CallRoute):
    roles = EOR

    @cached_property
    def latest(self) -> Clearing:
        if found := self.call.clearings.first():
            return found
        raise Http404


class LatestClearing(OfClearing):
    """The latest clearing of a closed call, or start one."""

    serializer_class = shapes.CallClearingSerializer

    def get(self, request: Any, code: str) -> Response:
        return Response(self.get_serializer(self.latest).data)

    @extend_schema(request=None, responses={202: shapes.CallClearingSerializer})
    def post(self, request: Any, code: str) -> Response:
        return Response(self.get_serializer(clearing_jobs.start(self.call, self.user)).data, 202)


class LatestVerification(OfClearing, TableRoute):
    """The complementary verification of the latest clearing."""

    serializer_class = row_serializer(VERIFICATION.name)

    def frame(self) -> pd.DataFrame:
        return self.latest.table(VERIFICATION)


class OfBids(CallRoute):
    roles = AGENT
    serializer_class = shapes.BidSerializer


class Bids(OfBids, ListRoute):
    """The caller's standing bids, or place a sealed one."""

    def get_queryset(self) -> Any:
        return sealed_bids.standing(self.call, self.user)

    @extend_schema(responses={201: shapes.BidSerializer})
    def post(self, request: Any, code: str) -> Response:
        bid = sealed_bids.place(self.call, self.user, self.validated(shapes.BidSerializer))
        return Response(self.get_serializer(bid).data, 201)


class OneBid(OfBids):
    """One of the caller's bids: read, amend or withdraw it."""

    def standing(self) -> Any:
        return get_object_or_404(sealed_bids.standing(self.call, self.user), number=self.kwargs["number"])

    def get(self, request: Any, **kwargs: Any) -> Response:
        return Response(self.get_serializer(self.standing()).data)

    def put(self, request: Any, **kwargs: Any) -> Response:
        bid = sealed_bids.place(self.call, self.user, self.validated(shapes.BidSerializer), self.standing().number)
        return Response(self.get_serializer(bid).data)

    def delete(self, request: Any, **kwargs: Any) -> Response:
        sealed_bids.withdraw(self.call, self.user, self.standing().number)
        return Response(status=204)


class BidsUpload(OfBids):
    """Replace all of the caller's bids with those of a file."""

    pagination_class = None

    @extend_schema(request={"multipart/form-data": UploadSerializer}, responses=shapes.BidSerializer(many=True))
    def post(self, request: Any, code: str) -> Response:
        file = self.validated(UploadSerializer)["file"]
        return Response(
            self.get_serializer(sealed_bids.upload(self.call, self.user, file.read(), file.name), many=True).data
        )


class Certificate(Route):
    """A right's certificate, for its holder, the holder's OS/OM, EOR and CRIE."""

    roles = SIGNED_IN

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any, code: str, serial: int) -> HttpResponse:
        return certificate_response(request, code, serial)


_OF_CALL = (
    ("", OneCall, "call"),
    ("inputs/<slug:table>/", Input, "call-input"),
    ("use-published-days/", UsePublishedDays, "call-use-days"),
    ("announce/", Announce, "call-announce"),
    ("close/", Close, "call-close"),
    ("cancel/", Cancel, "call-cancel"),
    ("clearing/", LatestClearing, "call-clearing"),
    ("clearing/verification/", LatestVerification, "call-verification"),
    ("publish/", Publish, "call-publish"),
    ("bids/", Bids, "call-bids"),
    ("bids/upload/", BidsUpload, "call-bids-upload"),
    ("bids/<id:number>/", OneBid, "call-bid"),
    ("awards/<id:serial>/certificate/", Certificate, "call-certificate"),
)

urlpatterns = [
    path("calls/", Calls.as_view(), name="calls"),
    *(path(f"calls/<slug:code>/{address}", route.as_view(), name=name) for address, route, name in _OF_CALL),
    *public_api.urlpatterns,
]
