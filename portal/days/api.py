"""The API of the market's settings."""

from typing import Any

from django.urls import path
from rest_framework.response import Response

from portal.days import steps
from portal.days.models import MarketSettings
from portal.steps.routes import takes
from portal.web.access import SIGNED_IN
from portal.web.rest import Route


@takes(steps.CHANGE)
class Settings(Route):
    """The market's settings: the embargo on offers, how guarantees are counted, and whether days run at the gate."""

    roles = SIGNED_IN
    serializer_class = steps.MarketSettingsSerializer

    def get(self, request: Any) -> Response:
        return Response(self.get_serializer(MarketSettings.current()).data)


urlpatterns = [path("market-settings/", Settings.as_view(), name="market-settings")]
