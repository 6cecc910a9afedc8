"""The API of extended gates and of files received by e-mail."""

from typing import Any

from django.urls import path

from portal.duty import steps
from portal.duty.forms import GateExtensionSerializer
from portal.duty.models import GateExtension
from portal.steps.routes import step_routes
from portal.web.rest import ListRoute, OpenRoute


class ExtensionList(OpenRoute, ListRoute):
    """Every extension of a gate, with its reason, newest first."""

    serializer_class = GateExtensionSerializer

    def get_queryset(self) -> Any:
        return GateExtension.objects.select_related("day")


urlpatterns = [
    path("public/gate-extensions/", ExtensionList.as_view(), name="public-gate-extensions"),
    *step_routes([steps.EXTEND, steps.ENTER]),
]
