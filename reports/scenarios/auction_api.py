"""The API routes of a published auction with formula (4.1) as printed."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.response import Response

from portal.web.access import SIGNED_IN
from portal.web.rest import MwField, ProblemsField, Route, UsdField
from portal.web.schemas import records, serializer_for
from reports.scenarios import printed_auction
from reports.scenarios.models import PrintedAuction

ChangeSerializer = serializer_for(printed_auction.CHANGES, "PrintedAuctionChange")


class PrintedAuctionSerializer(serializers.Serializer):
    """The figures are there once it is done."""

    call = serializers.CharField()
    state = serializers.CharField(help_text="`waiting`, `done` or `failed`.")
    problems = ProblemsField()
    before_usd = UsdField(source="before_cents", required=False, help_text="Collected officially.")
    after_usd = UsdField(source="after_cents", required=False, help_text="Collected with (4.1) as printed.")
    before_mw = MwField(source="before_kw", required=False, help_text="Bought, summed over the months.")
    after_mw = MwField(source="after_kw", required=False)
    changes = ChangeSerializer(many=True, required=False)


def _told(rerun: PrintedAuction) -> Any:
    facts = {"call": rerun.call.code, "state": rerun.state, "problems": rerun.problems}
    if rerun.record:
        comparison = printed_auction.Comparison(rerun)
        facts |= comparison.totals | {"changes": records(comparison.changes)}
    return PrintedAuctionSerializer(facts).data


class AsPrinted(Route):
    """A published auction with (4.1) as printed, beside its official result. A POST starts it in the background."""

    roles = SIGNED_IN
    serializer_class = PrintedAuctionSerializer

    def get(self, request: Any, code: str) -> Response:
        return Response(_told(get_object_or_404(PrintedAuction, call=printed_auction.published_call(code))))

    @extend_schema(request=None, responses={202: PrintedAuctionSerializer})
    def post(self, request: Any, code: str) -> Response:
        rerun = printed_auction.start(printed_auction.published_call(code), self.user)
        return Response(_told(rerun), status.HTTP_202_ACCEPTED)


class AsPrintedFile(Route):
    """Its results, or the comparison as a workbook."""

    roles = SIGNED_IN

    @extend_schema(
        operation_id="scenarios_auctions_file",
        parameters=[OpenApiParameter("name", str, "path", enum=list(printed_auction.FILES))],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def get(self, request: Any, code: str, name: str) -> HttpResponse:
        return printed_auction.file_of(code, name)


urlpatterns = [
    path("scenarios/auctions/<slug:code>/", AsPrinted.as_view(), name="scenario-auction"),
    path("scenarios/auctions/<slug:code>/<str:name>", AsPrintedFile.as_view(), name="scenario-auction-file"),
]
