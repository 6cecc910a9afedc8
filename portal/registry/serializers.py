"""What the API takes and gives for the registries."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from portal.registry.models import REGISTRIES, Record
from portal.web.rest import UploadSerializer
from portal.web.schemas import serializer_for

TABLE = OpenApiParameter("table", str, "path", enum=list(REGISTRIES))


class RegistryImportSerializer(UploadSerializer):
    valid_from = serializers.DateField(required=False, help_text="For the rows that have no dates of their own.")
    valid_to = serializers.DateField(required=False)


class RegistryOutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class RegistryRetirementSerializer(serializers.Serializer):
    first_day = serializers.DateField(help_text="The first day on which the row's code no longer exists.")


def row_serializer(model: type[Record]) -> type[serializers.Serializer]:
    def author(field: str) -> serializers.Field:
        return serializers.CharField(source=f"{field}.username", read_only=True, allow_null=True)

    return serializer_for(
        model.schema,
        f"Registered{model.__name__}",
        id=serializers.IntegerField(read_only=True),
        valid_from=serializers.DateField(),
        valid_to=serializers.DateField(required=False, allow_null=True, help_text="Inclusive. Null: no end."),
        recorded_at=serializers.DateTimeField(read_only=True),
        recorded_by=author("recorded_by"),
        superseded_at=serializers.DateTimeField(read_only=True, allow_null=True),
        superseded_by=author("superseded_by"),
    )
