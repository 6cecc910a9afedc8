"""The API of the studies that identify the regional network."""

from typing import Any

import pandas as pd
from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework import serializers

from auctions.regional_network.calc.identification import ELEMENTS, NODES
from auctions.regional_network.models import Study
from auctions.regional_network.studies import STEP
from portal.steps.frames import FrameRoute
from portal.steps.routes import step_route
from portal.web.access import SIGNED_IN
from portal.web.rest import ListRoute
from portal.web.schemas import serializer_for


class RegionalStudySerializer(serializers.ModelSerializer):
    not_found = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Study
        fields = ("id", "day", "tested", "regional", "offering", "not_found", "at")


class Studies(ListRoute):
    """Each identification of the regional network (annex D), latest first."""

    roles, queryset, serializer_class = SIGNED_IN, Study.objects.all(), RegionalStudySerializer


class StudyRows(FrameRoute):
    """A study's elements with their shares of each exchange, or its nodes."""

    roles = SIGNED_IN
    table: Any = None

    def frame(self) -> pd.DataFrame:
        return get_object_or_404(Study, pk=self.kwargs["pk"]).table(self.table)


urlpatterns = [
    path("regional-network/", Studies.as_view(), name="regional"),
    step_route("regional", STEP, RegionalStudySerializer),
    *(
        path(
            f"regional-network/<id:pk>/{table.name}/",
            StudyRows.as_view(table=table, serializer_class=serializer_for(table, f"Regional{table.name.title()}")),
            name=f"regional-{table.name}",
        )
        for table in (ELEMENTS, NODES)
    ),
]
