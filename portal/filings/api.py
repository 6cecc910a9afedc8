"""The API of filings: deadlines, dockets, attachments and holidays."""

from typing import Any

import django_filters
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.filings import calendars, steps
from portal.filings.models import Attachment, Deadline, Docket
from portal.filings.serializers import DeadlineSerializer, DocketSerializer, HolidayQuerySerializer, HolidaySerializer
from portal.filings.views import PARTIES, attachment_response
from portal.steps.routes import step_routes, takes
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route

BINARY = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class DeadlineFilter(django_filters.FilterSet):
    open = django_filters.BooleanFilter("ended_on", lookup_expr="isnull")
    party = django_filters.CharFilter()


class DeadlineList(ListRoute):
    """The deadlines of the filings that the caller may see. `?open=true&party=` gives what one party still owes."""

    roles = PARTIES
    queryset = Deadline.objects.select_related("docket")
    serializer_class = DeadlineSerializer
    filterset_class = DeadlineFilter


class DocketDetail(DetailRoute):
    """The deadlines, timeline and attachments of one filing, such as a dossier or a maintenance request."""

    roles = PARTIES
    queryset = Docket.objects.all()
    serializer_class = DocketSerializer


@takes(steps.REMOVE_ATTACHMENT)
class AttachmentFile(Route):
    """Download an attachment, or remove one of your own that has not been sent."""

    roles = PARTIES
    queryset = Attachment.objects.all()

    @extend_schema(responses=BINARY)
    def get(self, request: Any, pk: int) -> HttpResponse:
        return attachment_response(self.user, pk)


@takes(steps.ADD_HOLIDAY)
class HolidayList(Route):
    """A country's holidays in a year. EOR adds one, or with `is_holiday` false takes one away."""

    roles = SIGNED_IN
    serializer_class = HolidaySerializer

    @extend_schema(parameters=[HolidayQuerySerializer], responses=HolidaySerializer(many=True))
    def get(self, request: Any) -> Response:
        query = HolidayQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        days = self.paginate_queryset(calendars.holidays_of(**query.validated_data))
        return self.get_paginated_response(HolidaySerializer(days, many=True).data)


urlpatterns = [
    path("deadlines/", DeadlineList.as_view(), name="deadlines"),
    path("dockets/<id:pk>/", DocketDetail.as_view(), name="docket"),
    path("attachments/<id:pk>/", AttachmentFile.as_view(), name="attachment"),
    path("holidays/", HolidayList.as_view(), name="holidays"),
    *step_routes(steps.STEPS),
]
