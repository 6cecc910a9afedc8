"""The forms of EOR's emergencies and security orders."""

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.filings.forms import HoursForm, ProseField, ReasonForm
from portal.web.forms import AREA_CHOICES, MwField
from settlement.emergencies.models import MeasureKind


class MeasureForm(HoursForm):
    kind = forms.ChoiceField(
        label=_("Measure"),
        choices=MeasureKind,
        widget=forms.RadioSelect,
        help_text=_("An emergency or a real-time order exempts whole periods. An ordered limit exempts only itself."),
    )
    areas = forms.MultipleChoiceField(
        label=_("Countries"),
        choices=AREA_CHOICES,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("With none, the whole regional system."),
    )
    limit_kw = MwField(label=_("Flow allowed (MW)"), min_value=0, required=False)
    text = ProseField(_("Justification or instruction"), help_text=_("It is published in the daily operation report."))

    field_order = ("kind", "areas", "first_day", "first_period", "last_day", "last_period", "constraint", "direction")


class CorrectionForm(ReasonForm, MeasureForm):
    pass
