"""The forms of a day's gate, runs and results."""

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.market import PERIODS
from portal.web.forms import DateField, DateTimeField


class ReopenForm(forms.Form):
    until = DateTimeField(label=_("Until"), help_text="UTC−6")
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea)
    offers_may_change = forms.TypedChoiceField(
        label=_("May offers change?"),
        choices=[(False, _("No: only energies declared, schedules, outages and limits")), (True, _("Yes: every file"))],
        coerce=lambda answer: answer == "True",
        required=False,
        empty_value=True,  # type: ignore[arg-type]
        widget=forms.RadioSelect,
    )


class RedispatchForm(forms.Form):
    periods = forms.TypedMultipleChoiceField(
        label=_("Periods"),
        choices=[(period, f"{period:02d}") for period in PERIODS],
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none marked, the whole day is cleared again, on the registries as they now stand."),
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=1000, widget=forms.Textarea, help_text=_("It is made public.")
    )


class RangeForm(forms.Form):
    first = DateField(label=_("First day"))
    last = DateField(label=_("Last day"))
