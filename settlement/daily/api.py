from datetime import date
from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.response import Response

from portal.days import gate
from portal.days.models import MarketDay, Run, RunFile
from portal.submissions.api import FILE
from portal.submissions.arrivals import arrivals
from portal.submissions.day_flags import open_flags
from portal.submissions.models import Kind
from portal.tables.schema import Schema
from portal.web.access import EOR, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, ProblemsField, Route, TextField, UsdField
from portal.web.schemas import Rows, records, serializer_for
from settlement.daily.calc import differences
from settlement.daily.flags import flags_of
from settlement.daily.jobs import start_range, start_run
from settlement.daily.publication import LONGEST_REASON, publish
from settlement.daily.results import TABLES
from settlement.daily.review import OnRun, RunFilter, changes, files_of
from settlement.daily.views import OnPosition


class MarketDaySerializer(serializers.ModelSerializer):
    is_open = serializers.BooleanField()

    class Meta:
        model = MarketDay
        fields = ("date", "closes_at", "is_open")


class ReopenSerializer(serializers.Serializer):
    until = serializers.DateTimeField()
    reason = serializers.CharField(max_length=1000)


class Day(Route):
    """A day's gate."""

    roles = SIGNED_IN
    serializer_class = MarketDaySerializer

    def get(self, request: Any, day: date) -> Response:
        return Response(MarketDaySerializer(MarketDay.of(day)).data)


class Close(Route):
    """Close the gate now."""

    roles = EOR

    @extend_schema(request=None, responses=MarketDaySerializer)
    def post(self, request: Any, day: date) -> Response:
        return Response(MarketDaySerializer(gate.close(day, self.user)).data)


class Reopen(Route):
    """Take files again until a new time."""

    roles = EOR

    @extend_schema(request=ReopenSerializer, responses=MarketDaySerializer)
    def post(self, request: Any, day: date) -> Response:
        return Response(MarketDaySerializer(gate.reopen(day, user=self.user, **self.validated(ReopenSerializer))).data)


class SenderSerializer(serializers.Serializer):
    organisation = serializers.CharField(source="organisation.code")
    receipts = serializers.SerializerMethodField(help_text="For each kind, the receipt of the file that counts.")
    missing = serializers.ListField(child=serializers.ChoiceField(Kind.choices))

    def get_receipts(self, sender: Any) -> dict[str, int]:
        return {kind: file.pk for kind, file in sender.files.items() if file}


class Arrivals(ListRoute):
    """What has arrived from whom, and what is missing."""

    roles = EOR
    serializer_class = SenderSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return arrivals(self.kwargs["day"]).senders if "day" in self.kwargs else []


class RunSerializer(serializers.ModelSerializer):
    state = serializers.SerializerMethodField(help_text="solving, failed, solved or published.")
    periods = serializers.ListField(child=serializers.IntegerField(), help_text="Empty: the whole day.")
    problems = ProblemsField(source="job.problems", default=list)
    warnings = serializers.ListField(child=TextField())
    net_cvt_usd = UsdField(source="summary.net_cvt_cents", default=None, allow_null=True)

    class Meta:
        model = Run
        fields = (
            *("id", "date", "state", "version", "is_current", "previous", "reason", "periods", "rules", "job"),
            *("problems", "warnings", "net_cvt_usd", "created_at", "published_at", "publication_reason"),
        )

    def get_state(self, run: Run) -> str:
        return "failed" if run.has_failed else run.state


class DayFlagSerializer(serializers.Serializer):
    cause = TextField(source="problem.cause")
    remedy = TextField(source="problem.remedy")
    receipt = serializers.IntegerField(source="receipt.pk", default=None, allow_null=True)


class ReviewedRunSerializer(RunSerializer):
    flags = serializers.SerializerMethodField(help_text="Those open now, or those that were open on publication.")

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "flags")  # type: ignore[assignment]

    @extend_schema_field(DayFlagSerializer(many=True))
    def get_flags(self, run: Run) -> Any:
        return DayFlagSerializer(flags_of(run), many=True).data


class DayFlags(ListRoute):
    """A day's open flags: doubtful files, rows lost to a change in a registry, and missing inputs."""

    roles = EOR
    serializer_class = DayFlagSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return open_flags(self.kwargs["day"]) if "day" in self.kwargs else []


class PublishRunSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=LONGEST_REASON, default="", allow_blank=True, help_text="Needed if a flag is open. It is public."
    )


class StartRunSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000, default="", allow_blank=True, help_text="Needed for a redispatch.")
    periods = serializers.ListField(child=serializers.IntegerField(min_value=0, max_value=23), default=list)


class Start(Route):
    """Start the run of a closed day, or the redispatch of a published one. Follow it at its run or its job."""

    roles = EOR

    @extend_schema(request=StartRunSerializer, responses={202: RunSerializer})
    def post(self, request: Any, day: date) -> Response:
        return Response(RunSerializer(start_run(day, self.user, **self.validated(StartRunSerializer))).data, 202)


class RunRangeSerializer(serializers.Serializer):
    first = serializers.DateField(write_only=True)
    last = serializers.DateField(write_only=True)
    runs = RunSerializer(many=True, read_only=True)


class StartRange(Route):
    """Start a run for each closed, unpublished day of a range."""

    roles = EOR

    @extend_schema(request=RunRangeSerializer, responses={202: RunRangeSerializer})
    def post(self, request: Any) -> Response:
        runs = start_range(user=self.user, **self.validated(RunRangeSerializer))
        return Response(RunRangeSerializer({"runs": runs}).data, 202)


class RunList(ListRoute):
    """Published runs; for EOR, unpublished ones too."""

    roles = SIGNED_IN
    queryset = Run.objects.select_related("job")
    serializer_class = RunSerializer
    filterset_class = RunFilter


class RunDetail(DetailRoute):
    """A run, with its flags and warnings, or the reasons why it failed."""

    roles = SIGNED_IN
    queryset = Run.objects.select_related("job")
    serializer_class = ReviewedRunSerializer


class Publish(OnRun, Route):
    """Publish a run: 409 if it has an open flag and no reason is given. Doing so again changes nothing."""

    roles = EOR

    @extend_schema(request=PublishRunSerializer, responses=ReviewedRunSerializer)
    def post(self, request: Any, pk: int) -> Response:
        run = self.run
        try:
            body = self.validated(PublishRunSerializer)
        except (ParseError, UnsupportedMediaType):
            body = {}  # A script that has no reason to give may send any body.
        return Response(ReviewedRunSerializer(publish(run, self.user, **body)).data)


class RunDifferencesSerializer(serializers.Serializer):
    price_moves = serializer_for(differences.PRICE_MOVES, "PriceMove")(many=True, default=list)
    energy = serializer_for(differences.ENERGY, "EnergyChange")(many=True, default=list)
    money = serializer_for(differences.MONEY, "MoneyChange")(many=True, default=list)


class Differences(OnRun, Route):
    """How a redispatch differs from the version that it replaces."""

    roles = SIGNED_IN
    serializer_class = RunDifferencesSerializer

    def get(self, request: Any, pk: int) -> Response:
        return Response(RunDifferencesSerializer({s.name: records(rows) for s, rows in changes(self.run)}).data)


class Files(OnRun, Route):
    """A run's files. The `case` part has the guarantee balances, and is for EOR and CRIE only.

    A run that failed in some periods has the results of the others as `partial`.
    """

    roles = SIGNED_IN

    @extend_schema(responses=FILE, parameters=[OpenApiParameter("part", location="path", enum=RunFile.Part.values)])
    def get(self, request: Any, pk: int, part: str) -> Any:
        return files_of(self.run, part, self.user)


def own_rows(table: Schema) -> Any:
    @extend_schema(parameters=[OpenApiParameter("agent", description="One of the agents that the caller may see.")])
    class OwnRows(OnPosition, ListRoute):
        """The caller's own rows: an agent's, an OS/OM's area's, or all for EOR and CRIE."""

        roles = SIGNED_IN
        serializer_class = serializer_for(table, f"Own{table.name.title()}")
        filter_backends = ()

        def get_queryset(self) -> Any:
            return Rows(self.position.table(table)) if "pk" in self.kwargs else []

    return OwnRows.as_view()


urlpatterns = [
    path("days/<day:day>/", Day.as_view(), name="day"),
    path("days/<day:day>/arrivals/", Arrivals.as_view(), name="day-arrivals"),
    path("days/<day:day>/flags/", DayFlags.as_view(), name="day-flags"),
    path("days/<day:day>/close/", Close.as_view(), name="day-close"),
    path("days/<day:day>/reopen/", Reopen.as_view(), name="day-reopen"),
    path("days/<day:day>/runs/", Start.as_view(), name="day-run"),
    path("runs/", RunList.as_view(), name="runs"),
    path("runs/range/", StartRange.as_view(), name="run-range"),
    path("runs/<id:pk>/", RunDetail.as_view(), name="run"),
    path("runs/<id:pk>/publish/", Publish.as_view(), name="run-publish"),
    path("runs/<id:pk>/differences/", Differences.as_view(), name="run-differences"),
    path("runs/<id:pk>/<slug:part>.zip", Files.as_view(), name="run-files"),
    *(path(f"runs/<id:pk>/{name}/", own_rows(table), name=f"run-{name}") for name, table in TABLES.items()),
]
