"""A contract's declaration as it is typed: a row for each range of periods."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal import exact
from portal.market import PERIODS
from portal.submissions.calc.declarations import ABOVE_RIGHT
from portal.submissions.calc.matching import Declaration, bidder
from portal.tables.consistency import OVER_DECLARED
from portal.web.forms import MwField, UsdField
from portal.web.language import say

_OFFER_NAMES = {"injection": _("FLEX to inject"), "withdrawal": _("FLEX to withdraw"), "transmission": "PMAX"}


class RangeForm(forms.Form):
    first = forms.IntegerField(label=_("First period"), min_value=0, max_value=23)
    last = forms.IntegerField(label=_("Last period"), min_value=0, max_value=23)
    declared = MwField(label=_("Declared (MW)"), min_value=0)
    required = MwField(label=_("Required (MW)"), min_value=0)

    def __init__(self, *args: Any, right: Any, blocks: Sequence[tuple[str, int]], **options: Any) -> None:
        super().__init__(*args, **options)
        self.right, self.blocks = right, blocks
        if right is None:
            del self.fields["required"]
        for side, n in blocks:
            name = f"{_OFFER_NAMES[side]} {n}"
            self.fields[f"{side}_{n}_kw"] = MwField(label=f"{name} (MW)", min_value=0, required=False)
            self.fields[f"{side}_{n}_price"] = UsdField(label=f"{name} (USD/MWh)", required=False)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def is_blank(self) -> bool:
        return not any(self[name].data for name in self.fields)

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and self.is_blank():
            self.errors.clear()
            self.cleaned_data = {}

    def has_changed(self) -> bool:
        return True

    def clean(self) -> dict[str, Any]:
        row = self.cleaned_data
        if self.errors:
            return row
        if row["last"] < row["first"]:
            self.add_error("last", _("It comes before the first period."))
        if row.get("required", 0) > row["declared"]:
            self.add_error("required", say(OVER_DECLARED))
        if self.right and row["declared"] > self.right.kw:
            self.add_error("declared", say(ABOVE_RIGHT.format(mw=exact.mw(self.right.kw), right=self.right.right)))
        for side, n in self.blocks:
            if bool(row[f"{side}_{n}_kw"]) != (row[f"{side}_{n}_price"] is not None):
                self.add_error(f"{side}_{n}_kw", _("A block needs both its MW and its price."))
        flexible = {side: f"{side}_{n}_kw" for side, n in self.blocks if row.get(f"{side}_{n}_kw")}
        if {"injection", "withdrawal"} <= flexible.keys():
            self.add_error(flexible["withdrawal"], _("A period has one FLEX offer: to inject or to withdraw."))
        return row


class BaseRanges(forms.BaseFormSet):
    def clean(self) -> None:
        periods = [] if any(self.errors) else [period for period, _row in self.by_period()]
        if repeated := sorted({period for period in periods if periods.count(period) > 1}):
            raise forms.ValidationError(_("Period %(period)s is in two rows.") % {"period": repeated[0]})

    def by_period(self) -> list[tuple[int, dict[str, Any]]]:
        rows = [form.cleaned_data for form in self.forms if form.cleaned_data]
        return [(period, row) for row in rows for period in range(row["first"], row["last"] + 1)]

    def statement(self, terms: dict[str, Any], party: str) -> Declaration:
        rows = self.by_period()
        blocks = [
            (period, side, n, row[f"{side}_{n}_kw"], row[f"{side}_{n}_price"])
            for period, row in rows
            for side, n in self.form_kwargs["blocks"]
            if row[f"{side}_{n}_kw"]
        ]
        energies = [(period, row["declared"], row.get("required", 0)) for period, row in rows]
        return Declaration(terms["contract"], party, terms, energies, blocks)


Ranges = forms.formset_factory(RangeForm, BaseRanges, extra=3, max_num=24, absolute_max=24, validate_max=True)


def block_columns(terms: dict[str, Any], party: str, standing: Declaration | None) -> list[tuple[str, int]]:
    """Two blocks of each offer that the party can make, and any more that it already uses."""
    sides = ["transmission"] * (terms["type"] == "CNFFF") + ["injection", "withdrawal"]
    used = {(side, n) for _period, side, n, _kw, _price in (standing.blocks if standing else ())}
    own = [side for side in sides if terms[bidder(side, terms, [terms[party]])] == terms[party]]
    columns = used | {(side, n) for side in own for n in (1, 2)}
    return sorted(columns, key=lambda column: (sides.index(column[0]), column[1]))


def initial_ranges(standing: Declaration | None) -> list[dict[str, Any]]:
    if standing is None:
        return [{"first": PERIODS[0], "last": PERIODS[-1]}]
    rows = {period: {"declared": declared, "required": required} for period, declared, required in standing.energies}
    for period, side, n, kw, price in standing.blocks:
        rows[period] |= {f"{side}_{n}_kw": kw, f"{side}_{n}_price": price}
    runs = [(row, list(periods)) for row, periods in groupby(PERIODS, key=rows.get)]
    return [row | {"first": periods[0], "last": periods[-1]} for row, periods in runs if row]
