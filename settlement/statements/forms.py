"""The forms of monthly statements (DTER) and objections."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.web.forms import AREA_CHOICES, DateField, UsdField
from portal.web.language import say
from settlement.ledger.calc.checks import Gap
from settlement.ledger.calc.entries import CGC
from settlement.ledger.forms import AccountField
from settlement.statements.models import Objection, Statement

LONGEST_TEXT, LONGEST_REASON = 4000, 500


def _prose(label: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_TEXT, widget=forms.Textarea(attrs={"rows": 4}))


class PartForm(forms.Form):
    """The query that picks a part of a statement."""

    stage = forms.ChoiceField(choices=Statement.Stage, required=False)
    area = forms.ChoiceField(choices=AREA_CHOICES, required=False)
    agent = forms.CharField(max_length=64, required=False)


class IdleForm(forms.Form):
    first = DateField(label=_("First day"))
    last = DateField(label=_("Last day"))
    reason = forms.CharField(label=_("Reason"), max_length=200, help_text=_("The statement prints it."))


class ReasonsForm(forms.Form):
    """A reason for each of a month's gaps. The closing says which are missing, as it does in the API."""

    def __init__(self, *args: Any, gaps: Sequence[Gap] = (), **options: Any) -> None:
        super().__init__(*args, **options)
        self.label_suffix = ""
        for gap in gaps:
            self.fields[gap.key] = forms.CharField(
                label=say(gap.text),
                help_text=_("Why the month closes with this gap. The statement prints it."),
                max_length=LONGEST_REASON,
                required=False,
                widget=forms.Textarea(attrs={"rows": 2, "required": True}),
            )


class ObjectionForm(forms.Form):
    grounds = _prose(_("What is wrong with this line?"))
    claimed_cents = UsdField(
        label=_("The right amount, in your view (USD)"),
        required=False,
        help_text=_("Optional. A charge is positive and a credit negative."),
    )


class AnswerForm(forms.Form):
    upheld = forms.TypedChoiceField(
        label=_("Outcome"),
        choices=Objection.State.choices[1:],
        coerce=lambda state: state == Objection.State.UPHELD,
        widget=forms.RadioSelect,
    )
    answer = _prose(_("Answer"))
    correction_cents = UsdField(
        label=_("Correction (USD)"),
        required=False,
        help_text=_("Added to the line's account: negative is a credit. Leave it blank if a redispatch will mend it."),
    )
    against = AccountField(label=_("Other account"), initial=str(CGC))


class DayForm(forms.Form):
    day = DateField(label=_("Day"))
