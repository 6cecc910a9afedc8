"""An open month's checklist, and the page on which EOR gives its reasons and closes it."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal.accounts.models import User
from portal.steps.pages import StepPage
from settlement.ledger.calc.checks import CheckEffect
from settlement.ledger.posting import open_month
from settlement.statements import closing, steps
from settlement.statements.checklist import checklist, comparison, gaps_of, last_statement
from settlement.statements.days import blank_days

_STATES = {
    "complete": (pgettext_lazy("checklist", "Complete"), "good"),
    CheckEffect.WARNS: (pgettext_lazy("checklist", "Warning"), "info"),
    CheckEffect.NEEDS_REASON: (_("Needs a reason"), "warn"),
    CheckEffect.BLOCKS: (_("Blocks closing"), "bad"),
}


def closing_context(month: date, user: User) -> dict[str, Any]:
    """What `statements/checklist.html` shows of an open month."""
    checks = checklist(month)
    return {
        "checks": [(check, *_STATES[check.state]) for check in checks],
        "blocked": gaps_of(checks, CheckEffect.BLOCKS),
        "gaps": gaps_of(checks, CheckEffect.NEEDS_REASON),
        "blank_days": blank_days(month),
        "totals": comparison(month, user),
        "last": last_statement(month),
    }


class ClosePage(StepPage):
    step = steps.CLOSE
    template_name = "statements/close.html"

    @cached_property
    def standing(self) -> dict[str, Any]:
        month = self.kwargs["month"]
        return closing_context(month, self.user) if open_month(month) == month else {}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"gaps": self.standing.get("gaps", ())}

    def values(self, form: Any) -> Mapping[str, Any]:
        return {"reasons": form.cleaned_data, "background": closing.is_long(self.kwargs["month"])}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(month=self.kwargs["month"], **self.standing, **kwargs)
