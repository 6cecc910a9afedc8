"""The sentence over each chart, worked out from the table behind it and given in the reader's language.

A tie names all who share it, and a table of zeros says so: no sentence makes up a leader.
"""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from reports.dashboards.figures import name_of, unit_of
from reports.widgets.calc.comparisons import percent
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing, Row

_MOST_NAMED = 3
_NONE = Text("{what}: none in this selection.", "{what}: nada en esta selección.")
_ONLY = Text("{what}: {amount}, all of it under {name}.", "{what}: {amount}, todo en {name}.")
_LEADS = Text("{name} comes first, with {amount}", "{name} va en primer lugar, con {amount}")
_TIED = Text("{name} come first, with {amount} each", "{name} van en primer lugar, con {amount} en cada caso")
_SHARE = Text(" ({share} of the total)", " ({share} del total)")
_IN_ALL = Text("{what}: {amount} in all", "{what}: {amount} en total")
_PEAK = Text("; the most, {amount}, came {when}", "; el máximo, {amount}, se dio {when}")
_ALIKE = Text(", the same throughout", ", a partes iguales")


def sentence(en: str, es: str, **values: object) -> str:
    """A sentence of a chart's own, with its `{placeholders}` filled."""
    return say(Text(en, es).format(**values))


def amount(column: Column, value: Any) -> str:
    """A value with its unit, such as `1,500.00 USD`. A count has none."""
    shown = f"{value:,}" if column.kind is Kind.INTEGER else display.cell(column, value)
    return f"{shown}\N{NO-BREAK SPACE}{unit_of(column)}" if " (" in say(column.label) else shown


def listed(names: Sequence[str]) -> str:
    """Names in a sentence: `A, B and C`. Past three, the rest are counted."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], sentence("{n} more", "{n} más", n=len(names) - _MOST_NAMED + 1)]
    if len(names) < 2:
        return "".join(names)
    return sentence("{first} and {last}", "{first} y {last}", first=", ".join(names[:-1]), last=names[-1])


def at_most(rows: pd.DataFrame, field: str, label: Callable[[Row], str], *, least: bool = False) -> tuple[str, Any]:
    """The names of the rows that have a field's highest value, or its lowest, and that value."""
    value = rows[field].min() if least else rows[field].max()
    return listed(list(dict.fromkeys(label(row) for row in records(rows[rows[field] == value])))), value


def leader(table: Listing, column: Column, label: Callable[[Row], str]) -> str:
    """Which row has the most, and its share of the total. No share is given where some rows are negative."""
    values = table.frame[column.field]
    if not values.any():
        return say(_NONE.format(what=name_of(column)))
    name, most = at_most(table.frame, column.field, label)
    tied = (values == most).sum() > 1
    if not tied and most and (values != 0).sum() == 1:
        return say(_ONLY.format(what=name_of(column), amount=amount(column, most), name=name))
    words = say((_TIED if tied else _LEADS).format(name=name, amount=amount(column, most)))
    if not tied and values.min() >= 0:
        words += say(_SHARE.format(share=percent(most, values.sum())))
    return f"{words}."


def when(span: Span, rows: pd.DataFrame) -> str:
    """The days or months of some rows, as they go in a sentence: `on 15/01`, or `in 01/2021`."""
    steps = listed([span.label(start) for start in rows["date"].unique()])
    return sentence("on {steps}", "el {steps}", steps=steps) if span.by_day else sentence("in {s}", "en {s}", s=steps)


def peak(table: Listing, span: Span, column: Column) -> str:
    """A column's total over time, and the day or month with the most. Rows that share a `date` are added up."""
    steps = table.frame.groupby("date", as_index=False)[[column.field]].sum()
    values = steps[column.field]
    if not values.any():
        return say(_NONE.format(what=name_of(column)))
    words = say(_IN_ALL.format(what=name_of(column), amount=amount(column, values.sum())))
    if len(steps) == 1:
        return f"{words}, {when(span, steps)}."
    if values.nunique() == 1:
        return f"{words}{say(_ALIKE)}."
    most = _PEAK.format(amount=amount(column, values.max()), when=when(span, steps[values == values.max()]))
    return f"{words}{say(most)}."
