"""What the dashboards of rent and of refunds share: tables of amounts on paths, whose cells open their parts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from portal.market import AREAS
from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from reports.dashboards import figures, findings
from reports.dashboards.board import Panel
from reports.summaries import queries
from reports.summaries.models import PathAmounts, Periods
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Headline, Linker, Listing, Row
from reports.widgets.selection import Selection, in_words


def measure(column: Column) -> str:
    """The name by which a column's total is explained: `rent` for `rent_cents`."""
    return column.field.partition("_")[0]


def headline(selection: Selection, rows: pd.DataFrame, column: Column, label: Text, unit: str = "USD") -> Headline:
    value = display.cell(column, rows[column.field].sum())
    return Headline(label, value, unit, selection.address("explain:total", measure(column)))


def by_step(selection: Selection, name: str, title: Text, amounts: Sequence[Column]) -> Listing | None:
    """A row for each published day or month, with zero where it had none of these amounts."""
    span = selection.span
    published = Periods.objects.over(span).by_step(span)["date"]
    if published.empty:
        return None
    rows = queries.path_amounts(selection).by_step(span).set_index("date").reindex(published, fill_value=0)

    def link(column: Column) -> Linker:
        return lambda row: selection.narrowed(span.step(row["date"])).address("explain:total", measure(column))

    links = {column.field: link(column) for column in amounts}
    return Listing(name, title, (span.column, *amounts), rows.reset_index(), links, totalled=True)


def grouped(
    selection: Selection, rows: pd.DataFrame, name: str, title: Text, keys: Sequence[Column], amounts: Sequence[Column]
) -> Listing:
    """A table of the amounts added up by `keys`, largest first."""
    names, sums = [key.field for key in keys], [column.field for column in amounts]
    table = rows.groupby(names, as_index=False)[sums].sum().sort_values(sums, ascending=False, kind="stable")

    def link(column: Column) -> Linker:
        return lambda row: selection.narrowed(**{k: row[k] for k in names}).address("explain:total", measure(column))

    return Listing(name, title, (*keys, *amounts), table, {c.field: link(c) for c in amounts}, totalled=True)


def country_name(row: Row) -> str:
    return display.area(row["area"])


def limit_in_words(row: Row) -> str:
    return in_words("constraint", row["constraint"])


def ranked(
    table: Listing, label: Callable[[Row], str], series: Sequence[figures.Bars], note: Text | None = None, **more: Any
) -> Panel:
    """A ranking, whose finding is the row that leads its first series. `more` goes to the `Panel`."""
    finding = findings.leader(table, series[0].column, label, named=len(series) > 1)
    return Panel(table, figures.ranking(table, label, series), note, finding=finding, **more)


def path_name(row: Row) -> str:
    return f"{display.area(row['origin'])} → {display.area(row['area'])}"


def north_to_south(rows: pd.DataFrame, *first: str) -> pd.DataFrame:
    return rows.sort_values(
        [*first, "area"], kind="stable", key=lambda c: c.map(AREAS.index) if c.name == "area" else c
    )


def options(span: Span, *names: str) -> Mapping[str, Iterable[str]]:
    """The values that each of these filters has in a span of days."""
    found = list(PathAmounts.objects.over(span).values_list(*names).distinct())
    return {name: {row[k] for row in found} for k, name in enumerate(names)}
