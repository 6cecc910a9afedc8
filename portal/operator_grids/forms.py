from django import forms
from django.utils.translation import gettext_lazy as _

from portal.tables.day import NONE
from portal.web.hour_grid import HourGridField


class OperatorGridForm(forms.Form):
    cells = HourGridField()
    version = forms.CharField(required=False, widget=forms.HiddenInput)


class LimitsGridForm(OperatorGridForm):
    cause = forms.CharField(label=_("Cause, for the hours that you change"), max_length=200, required=False)
    responsible = forms.ChoiceField(
        label=_("Who is responsible for them"),
        choices=[("", _("As it was")), ("own", _("My area")), (NONE, _("Nobody"))],
        required=False,
    )
    every_hour = forms.BooleanField(label=_("Apply both to every hour of every limit"), required=False)
