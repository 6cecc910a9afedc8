"""The page that rechecks the books, and from which EOR posts what they lack."""

from collections import Counter
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.problems import Problem
from portal.steps.pages import StepPage
from portal.web.access import CRIE, EOR
from settlement.ledger import steps, verify
from settlement.ledger.calc.entries import CONCEPT_NAMES, Account, Concept
from settlement.ledger.dues import Missed, days_of, missed
from settlement.ledger.forms import MonthField
from settlement.ledger.jobs import last_recheck
from settlement.ledger.models import Line
from settlement.ledger.posting import open_month

QUICK_LINES = 20_000
"""The postings of a longer ledger are checked only by the job."""


class RereadForm(forms.Form):
    month = MonthField(label=_("Also reread the result files of"), required=False)


class MissedForm(forms.Form):
    sources = forms.MultipleChoiceField(
        error_messages={
            "required": _("Select at least one amount."),
            "invalid_choice": _("Nothing is missing for %(value)s any more."),
        }
    )

    def __init__(self, *args: Any, found: list[Missed], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["sources"].choices = [(one.due.source, "") for one in found]  # type: ignore[attr-defined]


class RecheckPage(StepPage):
    step, roles = steps.POST_MISSED, EOR | CRIE
    template_name = "ledger/recheck.html"
    form_class = MissedForm

    @cached_property
    def reread(self) -> RereadForm:
        form = RereadForm(self.request.GET)
        form.full_clean()
        return form

    @cached_property
    def found(self) -> list[Missed]:
        return missed(days_of(self.reread.cleaned_data.get("month")))

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"found": self.found}

    def values(self, form: Any) -> dict[str, Any]:
        return {"sources": form.cleaned_data["sources"], "month": self.reread.cleaned_data.get("month")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = [(one, open_month(one.due.month), _by_account(one)) for one in self.found]
        total = sum(one.cents for one in self.found)
        is_long = Line.everything.count() > QUICK_LINES
        said = {"faults": [] if is_long else verify.faults(), "reminders": verify.reminders(), "is_long": is_long}
        job = last_recheck(self.user)
        kwargs["findings"] = [Problem.from_json(each).cause for each in job.problems] if job else []
        return super().get_context_data(rows=rows, total=total, **said, job=job, reread=self.reread, **kwargs)


def _by_account(one: Missed) -> list[tuple[Any, ...]]:
    sums: Counter[tuple[Account, str, str]] = Counter()
    for entry in one.changes:
        sums[entry.account, entry.concept, entry.reference] += entry.cents
    return [
        (account.name, CONCEPT_NAMES[Concept(concept)], reference, cents)
        for (account, concept, reference), cents in sums.items()
    ]
