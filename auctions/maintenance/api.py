from datetime import date
from typing import Any

from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from auctions.maintenance import calendars, decisions, studies, work_requests
from auctions.maintenance.calc.cuts import BY_CONTRACT, CUTS, by_contract
from auctions.maintenance.calc.schedule import CLASHES
from auctions.maintenance.models import Request
from auctions.maintenance.views import RequestFilter, latest_study
from portal.filings.api import FilingReasonSerializer, MomentField, ProseField
from portal.filings.pages import StepRoute
from portal.filings.views import PARTIES
from portal.web.access import EOR, OSOM
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import records, serializer_for

_PROSE = ("description", "urgency", "manoeuvres", "remarks", "conditions")
_WRITTEN = (
    *("disconnects", "is_scheduled", "equipment", "lines", "place", "starts_at", "ends_at", "is_daily"),
    *("restoration_hours", "applicant", "company", *_PROSE),
)
_GIVEN = ("id", "code", "area", "state", "cancels", "requested_at", "approved_by", "answer", "cancelled_at", "docket")


class WindowSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class LinesField(serializers.ListField):
    child = serializers.CharField(max_length=200)

    def get_attribute(self, instance: Request) -> list[str]:
        return [element.name for element in instance.elements]


class MaintenanceRequestSerializer(serializers.ModelSerializer):
    lines = LinesField(required=False, max_length=work_requests.MAX_LINES, help_text="Each as `node-node-circuit`.")
    starts_at, ends_at = MomentField(), MomentField()
    description, urgency, manoeuvres, remarks, conditions = (
        ProseField(required=False, allow_blank=True) for _ in _PROSE
    )
    windows = WindowSerializer(source="work.windows", many=True, read_only=True)

    class Meta:
        model = Request
        fields = (*_GIVEN, *_WRITTEN, "windows")
        read_only_fields = _GIVEN
        extra_kwargs = {"restoration_hours": {"min_value": 0}}


class ClashSerializer(serializers.Serializer):
    one = serializers.IntegerField(source="one.pk")
    other = serializers.IntegerField(source="other.pk")
    kind = serializers.ChoiceField(list(CLASHES), source="clash.kind")
    overlaps = WindowSerializer(source="clash.overlaps", many=True)


class MaintenanceMonthSerializer(serializers.Serializer):
    requests = MaintenanceRequestSerializer(many=True)
    clashes = ClashSerializer(many=True)


class MaintenanceStudySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    is_being_repeated = serializers.BooleanField()
    declared_days = serializers.IntegerField(help_text="Studied with their own declarations.")
    assumed_days = serializers.IntegerField(help_text="Studied with every right required in full.")
    borrowed_from = serializers.DateField(allow_null=True, help_text="Whose limits and national schedules stood in.")
    contracts = serializer_for(BY_CONTRACT, "MaintenanceContractCut")(many=True)
    hours = serializer_for(CUTS, "MaintenanceHourCut")(many=True)


class MaintenanceApprovalSerializer(serializers.Serializer):
    answer = ProseField(required=False, allow_blank=True, help_text="EOR's own conditions.")


class OfRequest(Route):
    roles = PARTIES
    queryset = Request.objects.all()
    serializer_class = MaintenanceRequestSerializer


class RequestList(OfRequest, ListRoute):
    """The maintenance requests that the caller may read. A POST opens a draft."""

    write_roles = OSOM
    filterset_class = RequestFilter

    @extend_schema(responses={201: MaintenanceRequestSerializer})
    def post(self, request: Any) -> Response:
        made = work_requests.open_request(user=self.user, **self.validated(self.serializer_class))
        return Response(self.get_serializer(made).data, 201)


class RequestDetail(OfRequest, DetailRoute):
    """A SOLMANT. A PUT saves its draft."""

    write_roles = OSOM

    def put(self, request: Any, pk: int) -> Response:
        work_requests.save_draft(self.get_object(), user=self.user, **self.validated(self.serializer_class))
        return self.retrieve(request)


class Clashes(OfRequest):
    """The works that clash with a request, among those that the caller may see."""

    @extend_schema(responses=ClashSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        pairs = self.paginate_queryset(calendars.clashes_of(self.get_object(), self.user))
        return self.get_paginated_response(ClashSerializer(pairs, many=True).data)


class Month(OfRequest):
    """A month's works and their clashes."""

    @extend_schema(responses=MaintenanceMonthSerializer)
    def get(self, request: Any, month: date) -> Response:
        found = calendars.month_of(month, self.user)
        return Response(MaintenanceMonthSerializer({"requests": dict(found.rows), "clashes": found.pairs}).data)


class StudyRoute(OfRequest, StepRoute):
    """The firm contracts that a disconnection would cut: 404 until its first study ends. A POST repeats the study."""

    roles, service = EOR, studies.start_study

    @extend_schema(responses=MaintenanceStudySerializer)
    def get(self, request: Any, pk: int) -> Response:
        work = self.get_object()
        cuts = studies.cuts_of(study := latest_study(work))
        found = {
            "contracts": records(by_contract(cuts)),
            "hours": records(cuts),
            "is_being_repeated": work.study_job.is_active,
        }
        return Response(MaintenanceStudySerializer(vars(study) | found).data)


class Submit(OfRequest, StepRoute):
    """Number the draft and send it to EOR."""

    roles, service = OSOM, work_requests.submit


class Withdraw(OfRequest, StepRoute):
    """Withdraw a request that EOR has not answered."""

    roles, service = OSOM, work_requests.withdraw


class AskToCancel(OfRequest):
    """Ask that an approved work be cancelled. The answer is the new request."""

    roles = OSOM

    @extend_schema(request=FilingReasonSerializer, responses={201: MaintenanceRequestSerializer})
    def post(self, request: Any, pk: int) -> Response:
        made = work_requests.ask_to_cancel(self.get_object(), user=self.user, **self.validated(FilingReasonSerializer))
        return Response(self.get_serializer(made).data, 201)


class Approve(OfRequest, StepRoute):
    """Approve a work, or its cancellation."""

    roles, body, service = EOR, MaintenanceApprovalSerializer, decisions.approve


class Reject(OfRequest, StepRoute):
    """Reject a request."""

    roles, body, service = EOR, FilingReasonSerializer, decisions.reject


class Cancel(OfRequest, StepRoute):
    """Cancel what remains of an approved work."""

    roles, body, service = EOR, FilingReasonSerializer, decisions.cancel


_ONE = [
    path("", RequestDetail.as_view(), name="maintenance-request"),
    path("clashes/", Clashes.as_view(), name="maintenance-clashes"),
    path("study/", StudyRoute.as_view(), name="maintenance-study"),
    path("submit/", Submit.as_view(), name="maintenance-submit"),
    path("withdraw/", Withdraw.as_view(), name="maintenance-withdraw"),
    path("cancellations/", AskToCancel.as_view(), name="maintenance-ask-to-cancel"),
    path("approve/", Approve.as_view(), name="maintenance-approve"),
    path("reject/", Reject.as_view(), name="maintenance-reject"),
    path("cancel/", Cancel.as_view(), name="maintenance-cancel"),
]
urlpatterns = [
    path("maintenance/requests/", RequestList.as_view(), name="maintenance-requests"),
    path("maintenance/requests/<id:pk>/", include(_ONE)),
    path("maintenance/months/<month:month>/", Month.as_view(), name="maintenance-month"),
]
