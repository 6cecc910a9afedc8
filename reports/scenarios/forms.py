"""The forms of what-if scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.rights.models import Call
from portal.market import TRANSFER_LIMITS
from portal.rulesets import RULE_SETS
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.display import MISSING
from portal.web.forms import DateField
from portal.web.language import say
from portal.web.schemas import form_for
from reports.scenarios.calc.variation import LIMIT_CHANGES, LINE_CHANGES
from reports.scenarios.jobs import MOST_CHANGES
from reports.scenarios.models import Scenario
from reports.widgets.names import limit_name

_AS_PUBLISHED = ("", _("As published"))
_CARN = {True: Text("CARN", "CARN"), False: Text("no CARN", "sin CARN")}
_REFUNDS = {
    "none": Text("no refunds", "sin reintegros"),
    "first": Text("refunds as first issued", "reintegros sin enmienda"),
    "amended": Text("refunds", "reintegros"),
}
_LEAST_ROWS = 4


def _rule_sets() -> list[tuple[str, Any]]:
    named = [
        (name, f"{name}: {say(_CARN[rules.carn])}, {say(_REFUNDS[rules.refunds])}") for name, rules in RULE_SETS.items()
    ]
    return [_AS_PUBLISHED, *named]


def given(row: Mapping[str, Any]) -> dict[str, Any]:
    """A change as it is stored: without what was left blank."""
    return {name: value for name, value in row.items() if value not in (None, "")}


class ScenarioForm(forms.Form):
    """The days of a what-if scenario and what it changes, with a row for each change. Empty rows are ignored."""

    name = forms.CharField(label=_("Name"), max_length=120)
    rules = forms.ChoiceField(label=_("Rule set"), choices=_rule_sets, required=False)
    first = DateField(label=_("First day"))
    last = DateField(label=_("Last day"))
    rights = forms.ChoiceField(
        label=_("Rights"),
        choices=[_AS_PUBLISHED, *Scenario.Rights.choices],
        required=False,
        help_text=_("A newer right earns rent only on its scheduled energy, and a refund when that is cut."),
    )
    exempt_share_as_printed = forms.BooleanField(
        label=_("Exempt share as printed"),
        required=False,
        help_text=_(
            "As formula IV.4 is printed, the CARN of an exempt limit passes to the other responsible countries."
        ),
    )
    is_trial = forms.BooleanField(
        label=_("Trial period"),
        required=False,
        help_text=_("Every user sees it, and each day of the range joins it as soon as it is published."),
    )

    def __init__(self, *args: Any, may_trial: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not may_trial:
            del self.fields["is_trial"]
        self.limits, self.lines = self._rows(LIMIT_CHANGES), self._rows(LINE_CHANGES)
        for row in self.limits:
            row.order_fields(["constraint", "responsible_area"])
            row.fields["constraint"].choices = [
                ("", MISSING),
                *((c, f"{say(limit_name(c))} ({c})") for c in TRANSFER_LIMITS),
            ]

    def _rows(self, schema: Schema) -> Sequence[Any]:
        copied = [] if self.is_bound else self.initial.get(schema.name, [])
        sent = sum(f"{schema.name}{k}-{schema.fields[0]}" in self.data for k in range(MOST_CHANGES))
        rows = []
        for k in range(max(_LEAST_ROWS, len(copied), sent)):
            row = form_for(schema)(
                self.data if self.is_bound else None,
                prefix=f"{schema.name}{k}",
                initial=copied[k] if k < len(copied) else None,
                empty_permitted=True,
                use_required_attribute=False,
            )
            for column in schema.columns:
                if column.default is not None:
                    row.fields[column.field].widget.attrs["placeholder"] = column.default
            rows.append(row)
        return rows

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(row.is_valid() for row in (*self.limits, *self.lines))])

    def terms(self) -> dict[str, Any]:
        changes = {"limits": self.limits, "lines": self.lines}
        filled = {
            name: [given(row.cleaned_data) for row in rows if row.has_changed()] for name, rows in changes.items()
        }
        return self.cleaned_data | filled


class CallChoice(forms.Form):
    call = forms.ModelChoiceField(Call.objects.published(), label=_("Call"), to_field_name="code", empty_label=None)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["call"]
        field.label_from_instance = lambda call: f"{call.code} · {call.get_kind_display()}"
        if not field.queryset.exists():
            field.help_text = _("No auction is published yet.")
