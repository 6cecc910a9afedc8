"""The forms of the CARN accounts."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.web.forms import AREA_CHOICES, DateField, MwField, UploadForm, UsdField
from settlement.ledger.forms import MonthField

BACKWARDS = _("The last day comes before the first.")


class ImportForm(UploadForm):
    billed_elsewhere = forms.BooleanField(
        label=_("These amounts were already billed outside Istmo"),
        required=False,
        help_text=_("They are then shown and can be corrected or exempted, but are not billed again."),
    )


class WorksheetForm(forms.Form):
    area = forms.ChoiceField(label=_("Area"), choices=AREA_CHOICES)
    first = DateField(label=_("First day"))
    last = DateField(label=_("Last day"))
    capacity_kw = MwField(label=_("Import capacity (MW)"), min_value=0, max_value=10**6)
    allocated_kw = MwField(label=_("Rights allocated (MW)"), min_value=0, max_value=10**6, required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if "first" in values and "last" in values and values["last"] < values["first"]:
            self.add_error("last", BACKWARDS)
        return values


class OrderForm(forms.Form):
    resolution = forms.CharField(label=_("Resolution"), max_length=64)
    area = forms.ChoiceField(label=_("Area to credit"), choices=AREA_CHOICES)
    month = MonthField(label=_("Statement month"), help_text=_("If it is closed, the open month takes the correction."))
    amount_cents = UsdField(
        label=_("Amount (USD)"), min_value=0, help_text=_("To amend a correction, send it again with the right amount.")
    )
