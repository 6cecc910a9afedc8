"""What the API takes and gives for a check of EOR's predispatch package."""

from rest_framework import serializers

from portal.jobs.api import JobSerializer
from portal.tables import bounds
from portal.web.rest import MwField, TextField, UsdField
from reports.eor_packages.calc.tables import OUTCOMES
from reports.eor_packages.models import Check


class PackageUploadSerializer(serializers.Serializer):
    package = serializers.FileField(allow_empty_file=True, help_text="PUB004, or one area's archive or workbook.")
    agent = serializers.CharField(
        default="", allow_blank=True, max_length=bounds.CODE_CHARACTERS, help_text="Blank: all."
    )
    reports = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), default=list, help_text="In EOR's layout."
    )
    rights = serializers.FileField(allow_empty_file=True, required=False)


class PackageTotalSerializer(serializers.Serializer):
    concept = serializers.CharField()
    lines = serializers.IntegerField()
    differences = serializers.IntegerField()
    computed_usd = UsdField(source="computed_cents", max_digits=None)
    reported_usd = UsdField(source="reported_cents", max_digits=None, allow_null=True)
    difference_usd = UsdField(source="difference_cents", max_digits=None, allow_null=True)


class PackageCheckSerializer(serializers.ModelSerializer):
    package = serializers.CharField(source="package.name")
    job = JobSerializer()
    totals = PackageTotalSerializer(many=True)
    warnings = serializers.ListField(child=TextField())

    class Meta:
        model = Check
        fields = (
            "id",
            "package",
            "agent",
            "created_at",
            "job",
            "date",
            "compared",
            "differences",
            "totals",
            "warnings",
        )


class PackageLineSerializer(serializers.Serializer):
    agent = serializers.CharField()
    period = serializers.IntegerField()
    concept = serializers.CharField()
    place = serializers.CharField(allow_blank=True)
    contract = serializers.CharField(allow_blank=True)
    outcome = serializers.CharField(help_text=", ".join(f"`{outcome}`" for outcome in OUTCOMES))
    amount_usd = UsdField(source="amount_cents", allow_null=True)
    reported_usd = UsdField(source="reported_cents", allow_null=True)
    difference_usd = UsdField(source="difference_cents", allow_null=True)
    mw = MwField(source="kw", max_digits=None, allow_null=True)
    reported_mw = MwField(source="reported_kw", allow_null=True)
    price = UsdField(source="price_cents", allow_null=True)
    reported_price = UsdField(source="reported_price_cents", allow_null=True)
    report = serializers.CharField(allow_blank=True)
    report_row = serializers.IntegerField(allow_null=True)
