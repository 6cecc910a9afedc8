from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.filings.attachments import Upload, uploads
from portal.filings.filetypes import EXTENSIONS, MAX_MEGABYTES
from portal.market import PERIODS, TRANSFER_LIMITS
from portal.tables.directions import MAX, MIN
from portal.web.display import MISSING
from portal.web.forms import AREA_CHOICES, DateField

PROSE_CHARACTERS = 20_000


class MultipleFileInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.FileField):
    """Any number of files. Its cleaned value is ready for `attach`."""

    def __init__(self, **options: Any) -> None:
        kinds = _("PDF, Word, Excel, images, text or COMTRADE records, of up to {limit} MB each.")
        defaults: dict[str, Any] = {
            "label": _("Attachments"),
            "help_text": format_lazy(kinds, limit=MAX_MEGABYTES),
            "required": False,
        }
        widget = MultipleFileInput({"accept": ",".join(EXTENSIONS)})
        super().__init__(widget=widget, allow_empty_file=True, **defaults | options)

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        one = super().clean
        return uploads(filter(None, [one(file) for file in data or [None]]))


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
    """Its cleaned data is ready for `Hours.of`."""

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
