"""Adds the one error shape to every operation of the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

_MONTH = {"pattern": r"^\d{4}-\d\d$", "example": "2021-01"}


class ProblemSerializer(serializers.Serializer):
    file = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)
    cause = serializers.CharField()
    remedy = serializers.CharField(allow_blank=True)


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


class ApiSchema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            shape = self.resolve_serializer(ErrorSerializer, "response").ref
            operation["responses"]["4XX"] = {"description": "", "content": {"application/json": {"schema": shape}}}
            for content in (response.get("content", {}) for response in operation["responses"].values()):
                if "application/octet-stream" in content:
                    # A download goes out under its own type, which its extension decides.
                    content["*/*"] = content.pop("application/octet-stream")
        return operation

    def _is_list_view(self, serializer: Any = None) -> bool:
        """Describe a paginated view's answer as a page of rows, whatever its address looks like."""
        return (self.method == "GET" and hasattr(self.view, "list")) or super()._is_list_view(serializer)

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        """Leave limits on length out of responses: they bind what users send, and our own texts may be longer."""
        mapped = super()._map_basic_serializer(serializer, direction)
        for field in mapped.get("properties", {}).values() if direction == "response" else ():
            field.pop("maxLength", None)
        return mapped

    def _map_serializer_field(self, field: Any, *args: Any, **kwargs: Any) -> Any:
        """Describe a month as a month, not a date, and let a read-only choice be blank where its model allows."""
        if isinstance(field, serializers.DateField) and getattr(field, "format", None) == "%Y-%m":
            mapped = super()._map_serializer_field(field, *args, **kwargs)
            return {key: value for key, value in mapped.items() if key != "format"} | _MONTH
        if isinstance(field, serializers.ChoiceField) and isinstance(field.parent, serializers.ModelSerializer):
            columns = field.parent.Meta.model._meta.fields
            field.allow_blank |= field.read_only and any(each.blank for each in columns if each.name == field.source)
        return super()._map_serializer_field(field, *args, **kwargs)

    def _get_filter_parameters(self) -> Any:
        """A list that declares no filters has none, and need not be a queryset."""
        declared = getattr(self.view, "filterset_class", None) or getattr(self.view, "filterset_fields", None)
        return super()._get_filter_parameters() if declared else []
