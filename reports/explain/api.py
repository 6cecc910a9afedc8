"""The derivations of a published run, as JSON. The rows behind them are open data."""

from datetime import date
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.days.models import Run
from portal.web.access import ANYONE
from portal.web.rest import Route, TextField
from reports.explain.charges import explain_charge
from reports.explain.pieces import Explanation
from reports.explain.restrictions import explain_indicative, explain_restrictions
from reports.explain.subjects import SUBJECTS
from reports.summaries.published import PublishedDay


class FormulaSerializer(serializers.Serializer):
    words = TextField()
    numbers = serializers.CharField()
    result = serializers.CharField()


class FormulaTermSerializer(serializers.Serializer):
    label = TextField()
    value = TextField()
    url = serializers.CharField(help_text="The page that explains this term in turn, or blank.")


class ExplanationSectionSerializer(serializers.Serializer):
    title = TextField()
    paragraphs = serializers.ListField(child=TextField())
    formulas = FormulaSerializer(many=True)
    terms = FormulaTermSerializer(many=True)
    rule = TextField(allow_null=True)


class ExplanationSerializer(serializers.Serializer):
    title = TextField()
    answer = serializers.ListField(child=TextField())
    sections = ExplanationSectionSerializer(many=True, source="reasoning")


class ExplainRoute(Route):
    roles = ANYONE
    filter_backends = ()

    @property
    def day(self) -> PublishedDay:
        return PublishedDay(get_object_or_404(Run.objects.published(), pk=self.kwargs["pk"]), self.request.user)

    def respond(self, explanation: Explanation) -> Response:
        return Response(ExplanationSerializer(explanation).data)


class Charge(ExplainRoute):
    """The derivation of one charge. `row` counts from 0 in the run's whole `charges` table."""

    @extend_schema(operation_id="public_explain_charge", responses=ExplanationSerializer)
    def get(self, request: Any, pk: int, row: int) -> Response:
        return self.respond(explain_charge(self.day, row))


class InAnHour(ExplainRoute):
    """A contract, a node's price, a limit, a line's net CVT or an offer, in one period of a run."""

    @extend_schema(
        operation_id="public_explain_subject",
        parameters=[
            OpenApiParameter("subject", str, "path", enum=list(SUBJECTS)),
            OpenApiParameter("code", str, required=True, description="Of the contract, node, limit, line or offer."),
        ],
        responses=ExplanationSerializer,
    )
    def get(self, request: Any, pk: int, period: int, subject: str) -> Response:
        day = self.day
        if subject not in SUBJECTS or period not in day.periods:
            raise Http404
        return self.respond(SUBJECTS[subject].explain(day, period, request.query_params.get("code", "")))


class RestrictionCosts(ExplainRoute):
    """The energy cut, refunds and deficit of one period, as they now stand. They are indicative, and never billed."""

    @extend_schema(operation_id="public_explain_restrictions", responses=ExplanationSerializer)
    def get(self, request: Any, day: date, period: int) -> Response:
        return self.respond(explain_restrictions(day, period))


class IndicativeCarn(ExplainRoute):
    """The CARN that one period would have had under the repealed rules. It is never billed."""

    @extend_schema(operation_id="public_explain_indicative_carn", responses=ExplanationSerializer)
    def get(self, request: Any, day: date, period: int) -> Response:
        return self.respond(explain_indicative(day, period))


urlpatterns = [
    path("public/explain/restrictions/<day:day>/<id:period>/", RestrictionCosts.as_view(), name="explain-restrictions"),
    path("public/explain/indicative-carn/<day:day>/<id:period>/", IndicativeCarn.as_view(), name="explain-indicative"),
    path("public/explain/<id:pk>/charges/<id:row>/", Charge.as_view(), name="explain-charge"),
    path("public/explain/<id:pk>/hours/<id:period>/<slug:subject>/", InAnHour.as_view(), name="explain-subject"),
]
