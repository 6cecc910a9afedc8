"""The page of the market's settings, which every user reads and EOR changes."""

from typing import Any

from portal.days import steps
from portal.days.market_settings import LABELS, written
from portal.days.models import MarketSettings
from portal.steps.pages import StepPage
from portal.web.access import SIGNED_IN


class SettingsPage(StepPage):
    step = steps.CHANGE
    roles = SIGNED_IN
    template_name = "days/settings.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        current = MarketSettings.current()
        return super().get_context_data(
            current=current,
            may_change=self.user.role in self.step.roles,
            values=[(label, written(getattr(current, name)), steps.HELP[name]) for name, label in LABELS.items()],
            history=MarketSettings.objects.order_by("-pk")[:20],
            **kwargs,
        )
