"""The forms of maintenance requests (SOLMANT)."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.maintenance import sheet
from auctions.maintenance.models import Request
from auctions.maintenance.work_requests import elements_of
from portal import clock
from portal.filings.forms import ProseField
from portal.steps.attachments import AttachmentsField
from portal.web.forms import DateTimeField


def _label(name: str) -> Any:
    return getattr(Request, name).field.verbose_name


def _either(name: str, **options: Any) -> forms.Field:
    label, choices = sheet.CHOICES[name]
    return forms.TypedChoiceField(
        label=label, choices=choices, coerce=lambda value: value == "True", widget=forms.RadioSelect, **options
    )


def _short(name: str, *, required: bool = False) -> forms.Field:
    return forms.CharField(label=_label(name), max_length=200, required=required)


class RequestForm(forms.Form):
    disconnects = _either("disconnects", initial=True)
    is_scheduled = _either("is_scheduled", initial=True)
    equipment = _short("equipment", required=True)
    place = _short("place")
    lines = forms.MultipleChoiceField(
        label=sheet.LINES,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With a disconnection, these leave the predispatch in every period that the work touches."),
    )
    starts_at = DateTimeField(label=_label("starts_at"), help_text=_("In UTC−6."))
    ends_at = DateTimeField(label=_label("ends_at"))
    is_daily = _either("is_daily", initial=False)
    restoration_hours = forms.DecimalField(
        label=_label("restoration_hours"), min_value=0, max_digits=6, decimal_places=2, required=False
    )
    description = ProseField(_label("description"), required=False)
    urgency = ProseField(_label("urgency"), required=False, help_text=_("Only for an unscheduled work."))
    applicant = _short("applicant")
    company = _short("company")
    manoeuvres = ProseField(_label("manoeuvres"), required=False)
    remarks = ProseField(_label("remarks"), required=False)
    conditions = ProseField(_label("conditions"), required=False)
    files: Any = AttachmentsField()

    def __init__(self, area: str, **options: Any) -> None:
        super().__init__(**options)
        chosen = self.initial.get("lines", ())
        elements = sorted(elements_of(area, clock.today(), None), key=lambda element: element.name not in chosen)
        field: Any = self.fields["lines"]
        field.choices = {element.name: str(element) for element in elements}


class ApprovalForm(forms.Form):
    answer = ProseField(_("EOR's own conditions"), required=False)
