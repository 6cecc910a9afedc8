"""The API of the checks of allocations."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser

from auctions.allocation_checks import steps
from auctions.allocation_checks.models import AllocationCheck
from portal.steps.routes import takes
from portal.web.access import SIGNED_IN
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, Route


class AllocationCheckRoute(Route):
    roles = SIGNED_IN
    queryset = AllocationCheck.objects.all()
    serializer_class = steps.AllocationCheckSerializer


@takes(steps.CHECK)
class AllocationCheckListRoute(AllocationCheckRoute, ListRoute):
    """The checks of allocations made by the caller's organisation."""

    parser_classes = (MultiPartParser,)


class AllocationCheckDetailRoute(AllocationCheckRoute, DetailRoute):
    """One check: its progress, then whether the allocations pass."""


class VerificationFileRoute(AllocationCheckRoute):
    """The `verification.csv` that `istmo auction-check` writes, once the check has ended."""

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        if not (file := self.get_object().verification):
            raise Http404
        return attachment(file.read(), file.name)


urlpatterns = [
    path("auction-checks/", AllocationCheckListRoute.as_view(), name="auction-checks"),
    path("auction-checks/<id:pk>/", AllocationCheckDetailRoute.as_view(), name="auction-check"),
    path("auction-checks/<id:pk>/verification.csv", VerificationFileRoute.as_view(), name="auction-check-flows"),
]
