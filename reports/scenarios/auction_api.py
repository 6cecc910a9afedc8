"""The API routes of a published auction with formula (4.1) as printed."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.response import Response

from portal.steps.routes import takes
from portal.web.access import SIGNED_IN
from portal.web.rest import Route
from reports.scenarios import printed_auction, steps
from reports.scenarios.models import PrintedAuction
from reports.scenarios.serializers import PrintedAuctionSerializer, facts_of


@takes(steps.RERUN_AUCTION)
class AsPrinted(Route):
    """A published auction with (4.1) as printed, beside its official result. A POST starts it in the background."""

    roles = SIGNED_IN
    serializer_class = PrintedAuctionSerializer

    def get(self, request: Any, code: str) -> Response:
        rerun = get_object_or_404(PrintedAuction, call=printed_auction.published_call(code))
        return Response(self.get_serializer(facts_of(rerun)).data)


class AsPrintedFile(Route):
    """The results of an auction cleared with (4.1) as printed, or a workbook that compares them with the official."""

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
