"""What the API takes and gives for an import of a PSS/E network."""

from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from rest_framework import serializers

from auctions.networks.calc.psse.adjustments import TREATMENTS
from auctions.networks.calc.psse.areas import parse_area_numbers
from auctions.networks.forms import BAD_NUMBERS
from auctions.networks.models import NetworkImport
from portal.market import AREAS
from portal.web.rest import TextField, UploadSerializer


class NetworkUploadSerializer(UploadSerializer):
    valid_from = serializers.DateField(
        validators=[MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2199, 12, 31))]
    )
    areas = serializers.ListField(
        child=serializers.ChoiceField(AREAS),
        required=False,
        max_length=len(AREAS),
        help_text="The areas to replace. By default, every area in which the file has lines.",
    )
    area_numbers = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="If not EOR's 1 to 6: `101=HON, 102=NIC`."
    )
    ratios = serializers.BooleanField(required=False, help_text="Scale transformers' reactances by their turns ratios.")

    def validate_area_numbers(self, value: str) -> dict[int, str]:
        try:
            return parse_area_numbers(value)
        except ValueError:
            raise serializers.ValidationError(BAD_NUMBERS) from None


class NetworkCountsSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    retired = serializers.IntegerField()
    kept = serializers.IntegerField(help_text="Absent from the file, but still in use.")
    unchanged = serializers.IntegerField()


class NetworkImportSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    state = serializers.CharField(help_text="`preview`, `applied` or `discarded`.")
    areas = serializers.ListField(child=serializers.CharField())
    area_numbers = serializers.DictField(child=serializers.CharField())
    nodes = NetworkCountsSerializer(source="counts.node")
    lines = NetworkCountsSerializer(source="counts.line")

    class Meta:
        model = NetworkImport
        fields = (
            *("id", "name", "sha256", "version", "state", "valid_from", "areas", "area_numbers", "ratios"),
            *("nodes", "lines", "uploaded_at", "decided_at"),
        )


class NetworkChangeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`node` or `line`.")
    change = serializers.CharField(help_text="`added`, `changed`, `retired` or `kept`.")
    element = serializers.CharField()
    area = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class NetworkAdjustmentSerializer(serializers.Serializer):
    treatment = serializers.ChoiceField(list(TREATMENTS))
    row = serializers.IntegerField()
    element = serializers.CharField(allow_blank=True)
    detail = TextField(allow_blank=True)
