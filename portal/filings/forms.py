"""The forms of dockets, attachments and holidays."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.market import PERIODS, TRANSFER_LIMITS
from portal.steps.attachments import AttachmentsField
from portal.tables.directions import MAX, MIN
from portal.web.display import MISSING
from portal.web.forms import AREA_CHOICES, DateField

PROSE_CHARACTERS = 20_000


class ProseField(forms.CharField):
    """A few paragraphs, with the same line ends whether they come from a page or from the API."""

    widget = forms.Textarea

    def __init__(self, label: Any, **options: Any) -> None:
        super().__init__(label=label, max_length=PROSE_CHARACTERS, **options)

    def to_python(self, value: Any) -> Any:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class ReasonForm(forms.Form):
    reason = ProseField(_("Reason"))


class PeriodField(forms.TypedChoiceField):
    def __init__(self, label: Any) -> None:
        hours = [(period, f"{period} ({period}–{period + 1} h)") for period in PERIODS]
        super().__init__(label=label, choices=[("", MISSING), *hours], coerce=int)


class HoursForm(forms.Form):
    """A run of market periods, on one transfer limit or on all. Its cleaned data is ready for `Hours.of`."""

    constraint = forms.ChoiceField(
        label=_("Transfer limit"),
        choices=[("", _("Every limit")), *zip(TRANSFER_LIMITS, TRANSFER_LIMITS, strict=True)],
        required=False,
    )
    direction = forms.ChoiceField(
        label=_("Direction"),
        choices=[("", _("Both directions")), (MAX, _("Only its maximum")), (MIN, _("Only its minimum"))],
        required=False,
    )
    first_day = DateField(label=_("First day"))
    first_period = PeriodField(_("First period"))
    last_day = DateField(label=_("Last day, if another"), required=False)
    last_period = PeriodField(_("Last period"))


class AttachForm(forms.Form):
    files: Any = AttachmentsField(required=True)


class CalendarChoice(forms.Form):
    area = forms.ChoiceField(label=_("Country"), choices=AREA_CHOICES)
    year = forms.IntegerField(label=_("Year"), min_value=1990, max_value=2200)


class HolidayForm(forms.Form):
    areas = forms.MultipleChoiceField(label=_("Countries"), choices=AREA_CHOICES, widget=forms.CheckboxSelectMultiple)
    date = DateField(label=_("Day"))
    name = forms.CharField(label=_("Name"), max_length=200)
