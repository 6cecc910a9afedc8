from typing import Any

import django_filters
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response

from portal.filings import attachments, calendars
from portal.filings.forms import PROSE_CHARACTERS
from portal.filings.models import Attachment, Deadline, Docket, Event
from portal.filings.views import PARTIES, attachment_response
from portal.market import AREAS, TRANSFER_LIMITS
from portal.tables.directions import DIRECTION, DIRECTIONS
from portal.web.access import EOR, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route, TextField

BINARY = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class DayField(serializers.DateField):
    """A date near enough to have a calendar."""

    def to_internal_value(self, value: Any) -> Any:
        day = super().to_internal_value(value)
        if not 1990 <= day.year <= 2199:
            self.fail("invalid", format="YYYY-MM-DD")
        return day


class MomentField(serializers.DateTimeField):
    """A time with no zone is in market time."""

    def enforce_timezone(self, value: Any) -> Any:
        if not 1990 <= value.year <= 2199:
            self.fail("invalid", format="YYYY-MM-DDThh:mm")
        return super().enforce_timezone(value)


class ProseField(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=PROSE_CHARACTERS, **options)


class FilingReasonSerializer(serializers.Serializer):
    reason = ProseField()


class HoursSerializer(serializers.Serializer):
    constraint = serializers.ChoiceField(TRANSFER_LIMITS, allow_blank=True, default="", help_text="Blank: every one.")
    direction = serializers.ChoiceField(DIRECTIONS, allow_blank=True, default="", help_text=DIRECTION.meaning)
    first_day = DayField()
    first_period = serializers.IntegerField(min_value=0, max_value=23)
    last_day = DayField(required=False, help_text="By default, the first day.")
    last_period = serializers.IntegerField(min_value=0, max_value=23)


class DeadlineSerializer(serializers.ModelSerializer):
    matter = TextField(source="docket.title")
    url = serializers.CharField(source="docket.url")
    label = TextField()
    state = serializers.ChoiceField(["open", "overdue", "met", "late", "dropped"])

    class Meta:
        model = Deadline
        fields = (
            *("id", "docket", "matter", "url", "step", "label", "party", "counted_from", "working_days", "due_on"),
            *("state", "ended_on", "days_late"),
        )


class DocketEventSerializer(serializers.ModelSerializer):
    text = TextField()

    class Meta:
        model = Event
        fields = ("at", "party", "action", "text")


class AttachmentSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="file.name")
    size = serializers.IntegerField(source="file.size")
    sha256 = serializers.CharField(source="file.sha256")

    class Meta:
        model = Attachment
        fields = ("id", "name", "size", "sha256", "kind", "part", "party", "is_draft", "at")


class DocketSerializer(serializers.ModelSerializer):
    title = TextField()
    deadlines = DeadlineSerializer(many=True)
    events = DocketEventSerializer(many=True)
    attachments = serializers.SerializerMethodField()

    class Meta:
        model = Docket
        fields = ("id", "title", "url", "is_closed", "deadlines", "events", "attachments")

    @extend_schema_field(AttachmentSerializer(many=True))
    def get_attachments(self, docket: Docket) -> Any:
        seen = Attachment.objects.visible_to(self.context["request"].user).filter(docket=docket)
        return AttachmentSerializer(seen.select_related("file"), many=True).data


class AttachSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)


class HolidaySerializer(serializers.Serializer):
    area = serializers.ChoiceField(AREAS)
    date = DayField()
    name = TextField(max_length=200, allow_blank=True, default="")
    is_holiday = serializers.BooleanField(default=True)
    is_edited = serializers.BooleanField(read_only=True)


class HolidayQuerySerializer(serializers.Serializer):
    area = serializers.ChoiceField(AREAS)
    year = serializers.IntegerField(min_value=1990, max_value=2200)


class DeadlineFilter(django_filters.FilterSet):
    open = django_filters.BooleanFilter("ended_on", lookup_expr="isnull")
    party = django_filters.CharFilter()


class DeadlineList(ListRoute):
    """The deadlines of the matters that the caller may see. Its inbox is `?open=true&party=` its own party."""

    roles = PARTIES
    queryset = Deadline.objects.select_related("docket")
    serializer_class = DeadlineSerializer
    filterset_class = DeadlineFilter


class DocketDetail(DetailRoute):
    """A matter's deadlines, timeline and attachments."""

    roles = PARTIES
    queryset = Docket.objects.all()
    serializer_class = DocketSerializer


class DocketAttachments(Route):
    """Attach files: all of them, or none."""

    roles = PARTIES
    queryset = Docket.objects.all()

    @extend_schema(request=AttachSerializer, responses={201: DocketSerializer})
    def post(self, request: Any, pk: int) -> Response:
        docket = self.get_object()
        attachments.attach(docket, attachments.uploads(self.validated(AttachSerializer)["files"]), self.user)
        return Response(DocketSerializer(docket, context=self.get_serializer_context()).data, 201)


class AttachmentFile(Route):
    """Download an attachment, or remove one of your own that has not been sent."""

    roles = PARTIES
    queryset = Attachment.objects.all()

    @extend_schema(responses=BINARY)
    def get(self, request: Any, pk: int) -> HttpResponse:
        return attachment_response(self.user, pk)

    @extend_schema(responses={204: None})
    def delete(self, request: Any, pk: int) -> Response:
        attachments.remove(self.get_object(), self.user)
        return Response(status=204)


class HolidayList(Route):
    """A country's holidays in a year. EOR adds one, or with `is_holiday` false takes one away."""

    roles, write_roles = SIGNED_IN, EOR
    serializer_class = HolidaySerializer

    @extend_schema(parameters=[HolidayQuerySerializer], responses=HolidaySerializer(many=True))
    def get(self, request: Any) -> Response:
        query = HolidayQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        days = self.paginate_queryset(calendars.holidays_of(**query.validated_data))
        return self.get_paginated_response(HolidaySerializer(days, many=True).data)

    @extend_schema(responses={204: None})
    def post(self, request: Any) -> Response:
        given = self.validated(HolidaySerializer)
        calendars.set_holiday(given["area"], given["date"], given["is_holiday"], given["name"], self.user)
        return Response(status=204)


urlpatterns = [
    path("deadlines/", DeadlineList.as_view(), name="deadlines"),
    path("dockets/<id:pk>/", DocketDetail.as_view(), name="docket"),
    path("dockets/<id:pk>/attachments/", DocketAttachments.as_view(), name="docket-attachments"),
    path("attachments/<id:pk>/", AttachmentFile.as_view(), name="attachment"),
    path("holidays/", HolidayList.as_view(), name="holidays"),
]
