"""The base classes of views that 0.1.0 had before every action was a step. Only outside code uses them."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.response import Response

from portal.filings.pages import OfMatter
from portal.submissions.models import Submission
from portal.submissions.serializers import FullReceiptSerializer
from portal.submissions.steps import accepted
from portal.submissions.views import InDay
from portal.web.pages import Action, FormPage
from portal.web.rest import Route


class StepPage(OfMatter, FormPage):
    """A form whose fields are the arguments of `service(matter, user=...)`."""

    service: Callable[..., Any]

    def perform(self, form: Any) -> str:
        type(self).service(self.matter, user=self.user, **form.cleaned_data)
        return self.matter.get_absolute_url()


class StepButton(OfMatter, Action):
    service: Callable[..., Any]

    def perform(self) -> None:
        type(self).service(self.matter, user=self.user)


class StepRoute(Route):
    """Posts `body` to `service(matter, user=...)`, and answers with the filing as it then stands."""

    body: type[serializers.Serializer] | None = None
    service: Callable[..., Any]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if hasattr(cls, "service"):
            extend_schema_view(post=extend_schema(request=cls.body, responses=cls.serializer_class))(cls)

    def post(self, request: Any, pk: int) -> Response:
        type(self).service(self.get_object(), user=self.user, **self.validated(self.body) if self.body else {})
        return Response(self.get_serializer(self.get_object()).data)


class Sending(InDay, Route):
    serializer_class = FullReceiptSerializer

    def answer(self, receipt: Submission) -> Response:
        return Response(self.get_serializer(accepted(self, receipt)).data, 201)

    @property
    def retry_key(self) -> str:
        return self.request.headers.get("Idempotency-Key", "")
