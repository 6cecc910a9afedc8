"""The forms around an agent's grids, and that of a file for several days."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.submissions.calc.matching import PARTIES
from portal.submissions.models import SubmissionKind
from portal.tables import bounds
from portal.web.forms import DateField
from portal.web.hour_grid import HourGridField


def _code(label: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=bounds.CODE_CHARACTERS, required=False)


class BidsForm(forms.Form):
    cells = HourGridField()
    version = forms.CharField(required=False)
    through = DateField(
        label=_("Send the same for every day through"),
        help_text=_("Optional. It replaces what those days have."),
        required=False,
    )
    repeats = forms.BooleanField(label=_("Repeat it every day after that, until I change it"), required=False)
    block = forms.CharField(required=False)


class ContractsForm(BidsForm):
    by_points = forms.JSONField(required=False)
    injection_point = _code(_("Injection metering point"))
    withdrawal_point = _code(_("Withdrawal metering point"))
    payer = forms.ChoiceField(
        label=_("Pays for transmission"), choices=[("seller", _("Seller")), ("buyer", _("Buyer"))], required=False
    )

    def clean_by_points(self) -> list[list[str]]:
        found = self.cleaned_data["by_points"] or []
        if isinstance(found, list) and len(found) <= bounds.PROBLEMS and all(map(_is_by_points, found)):
            return found
        raise forms.ValidationError(self.fields["by_points"].error_messages["invalid"])


def _is_by_points(row: Any) -> bool:
    return isinstance(row, list) and [type(part) for part in row] == [str] * 3 and row[2] in PARTIES


class OffersForm(BidsForm):
    offer = _code(_("A code of your own for it"))
    node = _code(_("Node"))
    side = forms.ChoiceField(
        label=_("Kind of offer"),
        choices=[("injection", _("to sell (inject)")), ("withdrawal", _("to buy (withdraw)"))],
        required=False,
    )


class SeveralDaysForm(forms.Form):
    kind = forms.ChoiceField(label=_("Content"), choices=SubmissionKind.choices)
    file = forms.FileField(label=_("File"), allow_empty_file=True)
    first_day = DateField(label=_("First day"), help_text=_("Only if the file has no dates."), required=False)
    last_day = DateField(label=_("Last day"), required=False)

    def __init__(self, *args: Any, kinds: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["kind"]
        field.choices = [(kind.value, kind.label) for kind in kinds]
