"""A sender's word, from a page or the API, that a flagged file is as it was meant."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.response import Response

from portal.web.pages import Action, Link
from portal.web.rest import ProblemsField, Route


class ConfirmPage(Action):
    """Name `roles`, and a `model` that is `Flagged`."""

    model: Any
    done = _("The figures are confirmed.")

    @property
    def file(self) -> Any:
        return get_object_or_404(self.model.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def back(self) -> Link:
        return Link("", self.file.get_absolute_url())

    def perform(self) -> None:
        self.file.confirm(self.user)


class ConfirmRoute(Route):
    """Name `roles`, a `queryset` of `Flagged` files and their `serializer_class`."""

    def post(self, request: Any, pk: int) -> Response:
        file = self.get_object()
        file.confirm(self.user)
        return Response(self.get_serializer(file).data)


class FlagFields(serializers.Serializer):
    flags = ProblemsField(help_text="The warnings that must be confirmed, unless the file is replaced.")
    confirmed_at = serializers.DateTimeField(read_only=True, allow_null=True)
