"""The API of the ledger: its lines, and the check that the books are sound."""

from typing import Any

from django.urls import path
from rest_framework.response import Response

from portal.steps.routes import step_routes
from portal.web.access import CRIE, EOR, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route
from settlement.ledger import steps, verify
from settlement.ledger.forms import BookFilter
from settlement.ledger.models import Line
from settlement.ledger.serializers import LedgerCheckSerializer, LedgerLineSerializer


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
    """Rechecks every posting and every statement. The list is empty when the books are sound."""

    roles = EOR | CRIE
    serializer_class = LedgerCheckSerializer

    def get(self, request: Any) -> Response:
        return Response(LedgerCheckSerializer({"problems": verify.problems()}).data)


urlpatterns = [
    path("ledger/lines/", LineList.as_view(), name="ledger-lines"),
    path("ledger/lines/<id:pk>/", LineDetail.as_view(), name="ledger-line"),
    path("ledger/check/", Check.as_view(), name="ledger-check"),
    *step_routes([steps.CORRECT]),
]
