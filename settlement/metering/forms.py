"""The forms of commercial metering (SIMEC)."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.web.forms import DateField
from settlement.ledger.forms import MonthField

LONGEST_SPAN_DAYS = 366


class SpanForm(forms.Form):
    """Days of readings: by default, the week that ends on the last one."""

    first = DateField(label=_("First day"), required=False)
    last = DateField(label=_("Last day"), required=False)

    def clean(self) -> dict[str, Any]:
        last = self.cleaned_data.get("last") or clock.today()
        first = self.cleaned_data.get("first") or last - timedelta(days=6)
        if not 0 <= (last - first).days < LONGEST_SPAN_DAYS:
            raise forms.ValidationError(_("Choose a first day no later than the last, and a year at most."))
        return {"first": first, "last": last}


class MonthForm(forms.Form):
    month = MonthField(label=_("Month"))
