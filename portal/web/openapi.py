"""Adds the one error shape to every operation of the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers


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


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            shape = self.resolve_serializer(ErrorSerializer, "response").ref
            operation["responses"]["4XX"] = {"description": "", "content": {"application/json": {"schema": shape}}}
        return operation

    def _get_filter_parameters(self) -> Any:
        """A list that declares no filters has none, and need not be a queryset."""
        declared = getattr(self.view, "filterset_class", None) or getattr(self.view, "filterset_fields", None)
        return super()._get_filter_parameters() if declared else []
