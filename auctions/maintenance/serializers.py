"""What the API takes and gives for maintenance requests."""

from rest_framework import serializers

from auctions.maintenance import work_requests
from auctions.maintenance.calc.cuts import BY_CONTRACT, CUTS
from auctions.maintenance.calc.schedule import CLASHES
from auctions.maintenance.models import Request
from portal.filings.serializers import MomentField, ProseField
from portal.web.schemas import serializer_for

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
