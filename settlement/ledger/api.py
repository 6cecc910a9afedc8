"""The API of the ledger: its lines, and the check that the books are sound."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.steps.routes import step_routes, takes
from portal.web.access import CRIE, EOR, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route
from settlement.ledger import steps, verify
from settlement.ledger.dues import days_of, missed
from settlement.ledger.forms import BookFilter
from settlement.ledger.models import Line
from settlement.ledger.serializers import (
    LedgerCheckSerializer,
    LedgerLineSerializer,
    MissedSerializer,
    RereadSerializer,
)


class LineList(ListRoute):
    """The ledger's lines that the caller may see, in the order in which they were posted."""

    roles = SIGNED_IN
    queryset = Line.everything.select_related("posting").order_by("pk")
    serializer_class = LedgerLineSerializer
    filterset_class = BookFilter


class LineDetail(DetailRoute):
    """One line of the ledger."""

    roles = SIGNED_IN
    queryset = Line.everything.select_related("posting")
    serializer_class = LedgerLineSerializer


class Check(Route):
    """Rechecks every posting, statement and source. The list is empty when the books are sound and complete."""

    roles = EOR | CRIE
    serializer_class = LedgerCheckSerializer

    def get(self, request: Any) -> Response:
        problems, reminders = verify.quick_check()
        return Response(LedgerCheckSerializer({"problems": problems, "reminders": reminders}).data)


@takes(steps.POST_MISSED)
class Missed(Route):
    """The sources that say something other than the ledger. A POST posts the differences, as adjustments."""

    roles = EOR | CRIE
    serializer_class = MissedSerializer
    pagination_class = None

    @extend_schema(parameters=[RereadSerializer], responses=MissedSerializer(many=True))
    def get(self, request: Any) -> Response:
        query = RereadSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(MissedSerializer(missed(days_of(query.validated_data.get("month"))), many=True).data)


urlpatterns = [
    path("ledger/lines/", LineList.as_view(), name="ledger-lines"),
    path("ledger/lines/<id:pk>/", LineDetail.as_view(), name="ledger-line"),
    path("ledger/check/", Check.as_view(), name="ledger-check"),
    path("ledger/missed/", Missed.as_view(), name="ledger-missed"),
    *step_routes([steps.CORRECT, steps.RECHECK_ALL]),
]
