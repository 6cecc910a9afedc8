"""The API of submissions: receipts, templates, and whether declarations match."""

from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema

from portal.registry.models import agents_of
from portal.steps.routes import step_routes
from portal.submissions import current_files, grid_steps, standing_orders, steps
from portal.submissions.blanks import FORMS
from portal.submissions.models import Submission
from portal.submissions.receipts import ReceiptFilter, original_for
from portal.submissions.serializers import (
    FullReceiptSerializer,
    MatchSerializer,
    ReceiptSerializer,
    StandingOrderSerializer,
)
from portal.submissions.steps import KIND, SENDERS
from portal.submissions.views import InDay
from portal.web.access import AGENT, EOR, OSOM, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route

FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class ReceiptList(ListRoute):
    """Receipts, newest first: an agent's own, an OS/OM's area's, or all for EOR and CRIE."""

    roles = SIGNED_IN
    queryset = Submission.objects.select_related("organisation", "original").defer("problems", "warnings")
    serializer_class = ReceiptSerializer
    filterset_class = ReceiptFilter


class ReceiptDetail(DetailRoute):
    """A receipt, with its errors by cell."""

    roles = SIGNED_IN
    queryset = Submission.objects.all()
    serializer_class = FullReceiptSerializer


class Original(Route):
    """A submitted file, byte for byte as it was received."""

    roles = SIGNED_IN

    @extend_schema(responses=FILE)
    def get(self, request: Any, pk: int) -> Any:
        return original_for(self.user, pk)


class Blank(InDay, Route):
    """A template to fill in. Only declarations have an XML one."""

    roles = SENDERS

    @extend_schema(
        responses=FILE, parameters=[KIND, OpenApiParameter("form", location="path", enum=FORMS["declarations"])]
    )
    def get(self, request: Any, form: str, **kwargs: Any) -> Any:
        return self.blank(form)


class Matches(ListRoute):
    """For each of the caller's contracts, whether the two parties' declarations match, and what differs."""

    roles = AGENT | OSOM | EOR
    serializer_class = MatchSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return []
        return current_files.matches(self.kwargs["day"], None if self.user.is_regional else agents_of(self.user))


class StandingOrderList(ListRoute):
    """The caller's standing orders that hold for some day that is still open."""

    roles = AGENT
    serializer_class = StandingOrderSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return [] if getattr(self, "swagger_fake_view", False) else standing_orders.in_force(self.user)


urlpatterns = [
    path("standing-orders/", StandingOrderList.as_view(), name="standing-orders"),
    path("submissions/", ReceiptList.as_view(), name="submissions"),
    path("submissions/<id:pk>/", ReceiptDetail.as_view(), name="submission"),
    path("submissions/<id:pk>/original/", Original.as_view(), name="submission-original"),
    path("days/<day:day>/matches/", Matches.as_view(), name="day-matches"),
    path("days/<day:day>/submissions/<slug:kind>/template.<slug:form>", Blank.as_view(), name="day-template"),
    *step_routes(steps.STEPS),
    *step_routes(grid_steps.STEPS),
]
