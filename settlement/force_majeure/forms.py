"""The forms of force majeure dossiers."""

from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.disturbances.models import Disturbance
from portal.filings.forms import HoursForm, ProseField
from portal.steps.attachments import AttachmentsField
from portal.web.display import MISSING
from portal.web.forms import DateField
from settlement.force_majeure.dossiers import MAX_ROWS
from settlement.force_majeure.models import Cause, Recommendation

_CITABLE_SHOWN = 30
HoursRows = forms.formset_factory(
    HoursForm,
    extra=2,
    can_delete=True,
    can_delete_extra=False,
    max_num=MAX_ROWS,
    absolute_max=MAX_ROWS,
    validate_max=True,
)


class WithHoursForm(forms.Form):
    """A form that names the limits and periods to exempt from the CARN, held as `hours` in its data."""

    @cached_property
    def rows(self) -> Any:
        if self.is_bound:
            return HoursRows(self.data, prefix="hours")
        return HoursRows(prefix="hours", initial=[vars(run) for run in self.initial.get("hours", ())])

    def clean(self) -> dict[str, Any]:
        if not self.rows.is_valid():
            raise forms.ValidationError(_("Check the table of limits and periods."))
        kept = [row.cleaned_data for row in self.rows if row.cleaned_data and not row.cleaned_data.get("DELETE")]
        return self.cleaned_data | {"hours": kept}


class DossierForm(WithHoursForm):
    title = forms.CharField(label=_("Title"), max_length=200)
    cause = forms.ChoiceField(label=_("Kind of event"), choices=[("", MISSING), *Cause.choices])
    event_day = DateField(label=_("Day of the event"), help_text=_("The dossier is due three working days after it."))
    facts = ProseField(_("Facts"), required=False, help_text=_("What happened, and how it restricted transmission."))
    justification = ProseField(
        _("Justification"), required=False, help_text=_("Why it could be neither foreseen nor prevented.")
    )
    disturbances = forms.TypedMultipleChoiceField(
        label=_("Disturbance reports cited"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    files: Any = AttachmentsField()

    def __init__(self, area: str, **options: Any) -> None:
        super().__init__(**options)
        citable = Disturbance.citable_by(area).order_by("-began_at")
        cited = citable.filter(pk__in=self.initial.get("disturbances", ()))
        field: Any = self.fields["disturbances"]
        field.choices = list({report.pk: str(report) for report in (*cited, *citable[:_CITABLE_SHOWN])}.items())
        if not field.choices:
            del self.fields["disturbances"]


class WithdrawForm(forms.Form):
    reason = ProseField(_("Reason"), required=False)


class OpinionForm(forms.Form):
    recommendation = forms.ChoiceField(
        label=_("EOR's recommendation"), choices=Recommendation, widget=forms.RadioSelect
    )
    opinion = ProseField(_("Technical opinion"))
    files: Any = AttachmentsField()


class RulingForm(WithHoursForm):
    granted = forms.TypedChoiceField(
        label=_("Ruling"),
        choices=[("yes", _("It is force majeure")), ("no", _("It is not force majeure"))],
        coerce=lambda value: value == "yes",
        widget=forms.RadioSelect,
    )
    resolution = forms.CharField(label=_("Resolution"), max_length=64)
    reasons = ProseField(_("Grounds of the ruling"))
    files: Any = AttachmentsField()
