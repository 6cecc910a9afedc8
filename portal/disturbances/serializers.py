"""What the API takes and gives for disturbance reports."""

from dataclasses import replace
from typing import Any

from rest_framework import serializers

from portal.disturbances.calc.checks import MAX_ROWS
from portal.disturbances.calc.chronology import ADDED, CHANGED, REMOVED, chronology
from portal.disturbances.calc.content import ITEMS
from portal.disturbances.calc.sections import DIAGRAMS, KINDS, SECTIONS
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.editions import Edition
from portal.disturbances.models import Disturbance, Note, Report
from portal.filings.serializers import AttachSerializer, MomentField, ProseField
from portal.market import AREAS
from portal.web.rest import MwField
from portal.web.schemas import serializer_for

ROWS = {
    name: serializer_for(
        replace(schema, columns=tuple(column for column in schema.columns if column.name != "ens_mwh")),
        f"Disturbance{name.title()}Row",
        area=serializers.CharField(read_only=True),
    )
    for name, schema in SHEETS.items()
}
SheetsSerializer: Any = type(
    "DisturbanceSheetsSerializer",
    (serializers.Serializer,),
    {name: row(many=True, required=False, max_length=MAX_ROWS) for name, row in ROWS.items()},
)
SectionsSerializer: Any = type(
    "DisturbanceSectionsSerializer",
    (serializers.Serializer,),
    {section.key: ProseField(required=False, allow_blank=True, help_text=section.number) for section in SECTIONS},
)


class DisturbanceVersionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Report
        fields = ("version", "kind", "sent_at")


class DisturbanceNoteSerializer(serializers.ModelSerializer):
    text = ProseField()

    class Meta:
        model = Note
        fields = ("party", "text", "at")
        read_only_fields = ("party", "at")


class DisturbanceSerializer(serializers.ModelSerializer):
    began_at = MomentField()
    area = serializers.ChoiceField(AREAS, required=False, help_text="Given only by EOR: the OS/OM that must report.")
    reports = DisturbanceVersionSerializer(many=True, read_only=True)
    notes = DisturbanceNoteSerializer(many=True, read_only=True)

    class Meta:
        model = Disturbance
        fields = ("id", "code", "title", "began_at", "area", "state", "docket", "revision", "reports", "notes")
        read_only_fields = ("code", "state", "docket", "revision")


class DisturbanceDraftSerializer(serializers.Serializer):
    title = serializers.CharField(max_length=200, required=False)
    began_at = MomentField(required=False)
    total_demand_mw = MwField(source="total_demand_kw", min_value=0, allow_null=True, required=False)
    sections = SectionsSerializer(required=False)
    no_information = serializers.ListField(child=serializers.ChoiceField(list(ITEMS)), required=False)
    revision = serializers.IntegerField(required=False, help_text="If given, it must still be the disturbance's.")


class UnsuppliedEnergySerializer(serializers.Serializer):
    area = serializers.CharField()
    substation = serializers.CharField()
    cut_mw = MwField(source="cut_kw")
    ens_mwh = MwField(source="energy_kwh")
    low_frequency_mwh = MwField(source="low_frequency_kwh")


class ChronologyEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    event = ROWS["events"](source="row")
    mark = serializers.ChoiceField(["", ADDED, CHANGED, REMOVED], help_text="Against the first notice.")
    before = serializers.DictField(allow_null=True, help_text="The changed fields, as the first notice had them.")


class DisturbanceReportSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS))
    title = serializers.CharField()
    began_at = serializers.DateTimeField(source="began")
    total_demand_mw = MwField(source="total_demand_kw", allow_null=True)
    sections = SectionsSerializer()
    no_information = serializers.ListField(child=serializers.CharField())
    missing = serializers.ListField(child=serializers.CharField(), help_text="What keeps a draft from being sent.")
    sheets = SheetsSerializer()
    attachments = serializers.ListField(child=serializers.DictField())
    unsupplied = UnsuppliedEnergySerializer(many=True)
    chronology = ChronologyEntrySerializer(many=True)

    def to_representation(self, edition: Edition) -> dict[str, Any]:
        content = edition.content
        derived = {"missing": content.gaps(edition.kind), "chronology": chronology(content, edition.notice)}
        return super().to_representation(
            vars(content) | derived | {"kind": edition.kind, "unsupplied": content.unsupplied}
        )


class DisturbanceSendSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS))


class DisturbanceInviteSerializer(serializers.Serializer):
    areas = serializers.ListField(child=serializers.ChoiceField(AREAS), min_length=1)


class DisturbancePublishSerializer(serializers.Serializer):
    text = ProseField(required=False, allow_blank=True)


class DisturbanceAttachSerializer(AttachSerializer):
    part = serializers.ChoiceField(list(DIAGRAMS), default="", allow_blank=True)
