"""The sentence over each chart, worked out from the table behind it and given in the reader's language.

A tie names all who share it, and a table of zeros says so: no sentence makes up a leader.
"""

from collections.abc import Callable
from typing import Any

import pandas as pd

from portal.market import PERIODS
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from portal.web.sentences import listed, sentence
from reports.dashboards.figures import name_of, unit_of
from reports.summaries.queries import published_count
from reports.widgets.calc.comparisons import percent
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing, Row

__all__ = ["amount", "at_most", "coverage", "extremes", "highest", "leader", "listed", "peak", "sentence", "when"]

_NONE = Text("{what}: none in this selection.", "{what}: nada en esta selección.")
_ONLY = Text("{what}: {amount}, all of it under {name}.", "{what}: {amount}, todo en {name}.")
_LEADS = Text("{name} comes first, with {amount}", "El primer lugar es para {name}, con {amount}")
_TIED = Text("{name} come first, with {amount} each", "El primer lugar es para {name}, con {amount} en cada caso")
_SHARE = Text(" ({share} of the total)", " ({share} del total)")
_IN_ALL = Text("{what}: {amount} in all", "{what}: {amount} en total")
_PEAK = Text("; the most, {amount}, came {when}", "; el máximo, {amount}, se dio {when}")
_ALIKE = Text(", the same throughout", ", a partes iguales")


def amount(column: Column, value: Any) -> str:
    """A value with its unit, such as `1,500.00 USD`. A count has none."""
    shown = f"{value:,}" if column.kind is Kind.INTEGER else display.cell(column, value)
    return f"{shown}\N{NO-BREAK SPACE}{unit_of(column)}" if " (" in say(column.label) else shown


def at_most(rows: pd.DataFrame, field: str, label: Callable[[Row], str], *, least: bool = False) -> tuple[str, Any]:
    """The names of the rows that have a field's highest value, or its lowest, and that value."""
    value = rows[field].min() if least else rows[field].max()
    return listed(list(dict.fromkeys(label(row) for row in records(rows[rows[field] == value])))), value


def leader(table: Listing, column: Column, label: Callable[[Row], str], *, named: bool = False) -> str:
    """Which row has the most, and its share of the total. No share is given where some rows are negative.

    `named` begins with the column's name, for a chart that draws more than one.
    """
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
    return f"{name_of(column)}. " * named + f"{words}."


def extremes(rows: pd.DataFrame, column: Column, label: Callable[[Row], str], above: Text, below: Text) -> str:
    """The largest amount above zero and the largest below it, of those that there are, each under its own words."""
    said = []
    for words, least in ((above, False), (below, True)):
        name, value = at_most(rows, column.field, label, least=least)
        if value < 0 if least else value > 0:
            values = {"words": words, "name": name, "amount": amount(column, abs(value))}
            said.append(sentence("{words}: {name}, with {amount}.", "{words}: {name}, con {amount}.", **values))
    return " ".join(said)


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


def highest(table: Listing, span: Span, column: Column) -> str:
    """The day or month with the most, for a chart whose total already stands over it."""
    rows = table.frame
    if not rows[column.field].any():
        return say(_NONE.format(what=name_of(column)))
    most = rows[column.field].max()
    values = {"amount": amount(column, most), "when": when(span, rows[rows[column.field] == most])}
    return sentence("The most, {amount}, came {when}.", "El máximo, {amount}, se dio {when}.", **values)


def coverage(span: Span) -> list[str]:
    """What a span lacks: days that are not published, and hours that its published days did not clear."""
    days, hours = published_count(span)
    found = []
    if days < span.days:
        en = "Published days: {days:,} of {all:,}. Daily figures count only those."
        es = "Días publicados: {days:,} de {all:,}. Las cifras diarias solo cuentan esos."
        found.append(sentence(en, es, days=days, all=span.days))
    if missing := len(PERIODS) * days - hours:
        en, es = (
            "Hours not cleared in the published days: {n:,}.",
            "Horas sin predespacho en los días publicados: {n:,}.",
        )
        found.append(sentence(en, es, n=missing))
    return found
