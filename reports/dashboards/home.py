"""The public home page: what restrictions cost, rent and refunds, then the map and the ways in."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from reports.dashboards.boards.overview import RECENT_DAYS
from reports.dashboards.views import DashboardPage
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection

_PERIODS = {7: _("7 days"), RECENT_DAYS: _("30 days"), 365: _("12 months")}


class Home(DashboardPage):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        self.title = _("Regional Electricity Market")
        shown = self.form.selection.span if self.form.selection else None
        spans = {label: Span.ending((shown or self.form.usual).last, days) for days, label in _PERIODS.items()}
        periods = [(label, Selection(span).address("dashboards:home"), span == shown) for label, span in spans.items()]
        return context | {"periods": periods}
