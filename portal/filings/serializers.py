"""What the API takes and gives for dockets, deadlines and holidays, and the fields that every filing shares."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.filings.forms import PROSE_CHARACTERS
from portal.filings.models import Attachment, Deadline, Docket, Event
from portal.market import AREAS, TRANSFER_LIMITS
from portal.tables.directions import DIRECTION, DIRECTIONS
from portal.web.rest import TextField


class DayField(serializers.DateField):
    """A date in a filing. One too far off for its working days to be counted is refused."""

    def to_internal_value(self, value: Any) -> Any:
        day = super().to_internal_value(value)
        if not 1990 <= day.year <= 2199:
            self.fail("invalid", format="YYYY-MM-DD")
        return day


class MomentField(serializers.DateTimeField):
    """A date and time in a filing. One with no zone is in market time."""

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
