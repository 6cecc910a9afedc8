"""What national restrictions cost, on one time line: the CARN that was billed, and the indicative figures since."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import pandas as pd

from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from portal.web.language import say
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import carn_costs, carn_times
from reports.dashboards.boards.carn_tables import (
    BILLED,
    EXEMPT,
    INDICATIVE,
    INDICATIVE_EXEMPT,
    SHARE,
    added_up,
    carn_table,
    explanation,
    leaders,
    with_carn,
)
from reports.restrictions import queries
from reports.widgets import columns
from reports.widgets.listings import Headline, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection, in_words

_CAUSE = columns.code("cause", "Cause", "Causa")
_STYLES = {
    BILLED: (figures.ACCENT, False),
    EXEMPT: (figures.SECOND, False),
    INDICATIVE: (figures.THIRD, True),
    INDICATIVE_EXEMPT: (figures.SECOND, True),
}
"""Each amount's colour, and whether it is striped."""


def build(selection: Selection) -> Board | None:
    by_day = queries.costs(selection, "day", "area", "standing")
    caveats = [say(note) for note in [queries.unfinished_note(selection.span)] if note]
    if by_day.empty:
        return Board([], [], caveats=caveats) if caveats else None
    reasons, days = queries.costs(selection, "constraint", "cause"), with_carn(by_day)
    published = queries.days_with_figures(selection.span)
    for day, billed in zip(days["day"], days[SHARE.field], strict=True):
        published.setdefault(day, bool(billed))
    published = dict.fromkeys(by_day["day"], False) | published
    panels = _of_the_carn(selection, days, with_carn(reasons), published) if len(days) else []
    panels += carn_costs.panels(selection, by_day, reasons, published)
    return Board(_headlines(selection, days, by_day), panels, caveats=caveats)


def _of_the_carn(
    selection: Selection, days: pd.DataFrame, reasons: pd.DataFrame, published: dict[date, bool]
) -> list[Panel]:
    """From the whole to the detail: months, days, hours, and then countries, limits and causes."""
    kinds = [BILLED, EXEMPT] * bool(days[SHARE.field].any())
    kinds += [INDICATIVE, INDICATIVE_EXEMPT] * bool(days[[INDICATIVE.field, INDICATIVE_EXEMPT.field]].any(axis=None))
    series = [figures.Bars(figures.name_of(kind), kind, _STYLES[kind][0], hatched=_STYLES[kind][1]) for kind in kinds]

    def ranked(rows: pd.DataFrame, title: Text, key: Column, label: Callable[[Row], str], half: bool = True) -> Panel:
        rows = added_up(rows, key.field)
        rows = rows.loc[
            rows[[kind.field for kind in kinds]].sum(axis=1).sort_values(ascending=False, kind="stable").index
        ]
        table = carn_table(
            f"by_{key.name}", title, [key], rows, lambda row: selection.narrowed(None, **{key.field: row[key.field]})
        )
        chart = figures.ranking(table, label, series, stacked=True)
        if BILLED in kinds and INDICATIVE in kinds:
            # A bar's total would add what was billed to what never is.
            notes = chart["layout"]["annotations"]
            chart["layout"]["annotations"] = [note for note in notes if note["xanchor"] == "left"]
        return Panel(table, chart, half=half, finding=leaders(rows, label))

    months, hours = carn_times.months(selection, days, published), carn_times.hours(selection, days)
    was_billed = BILLED in kinds
    panels = [
        *(
            [hours, months]
            if selection.span.days == 1
            else [months, carn_times.calendar(selection, days, published), hours]
        ),
        ranked(
            reasons, Text("By limit", "Por restricción"), columns.LIMIT, lambda row: say(limit_name(row["constraint"]))
        ),
        ranked(
            reasons, Text("By stated cause", "Por causa declarada"), _CAUSE, lambda row: in_words("cause", row["cause"])
        ),
        ranked(
            days,
            Text("By country, with its exemptions", "Por país, con sus eximentes"),
            columns.COUNTRY,
            lambda row: display.area(row["area"]),
            was_billed,
        ),
    ]
    if was_billed:
        return [*panels, carn_times.half_years(selection, days)]
    return [replace(panel, indicative=True) for panel in panels]


def _headlines(selection: Selection, days: pd.DataFrame, costs: pd.DataFrame) -> list[Headline]:
    labels = {
        BILLED: Text("Billed to the countries", "Facturado a los países"),
        EXEMPT: Text("Exempted from the bill", "Eximido de la factura"),
        INDICATIVE: Text("Indicative CARN, not billed", "CARN indicativo, no se cobra"),
        INDICATIVE_EXEMPT: Text("Indicative CARN, exempted", "CARN indicativo, eximido"),
    }
    found = [
        Headline(label, display.usd(cents), "USD", explanation(selection, column))
        for column, label in labels.items()
        if (cents := days[column.field].sum())
    ]
    if costs[carn_costs.FIELDS].any(axis=None):
        label = Text("Refunds and deficit, indicative", "Reintegros y déficit, indicativos")
        cents = costs["refunds_cents"].sum() + costs["deficit_cents"].sum()
        found.append(Headline(label, display.usd(cents), "USD", selection.address("explain:restriction-total")))
    return found


DASHBOARD = Dashboard(
    "carn",
    Text("CARN", "CARN"),
    Text("Cost of national restrictions (CARN)", "Costos asociados a restricciones nacionales (CARN)"),
    Text(
        "What do each country's restrictions cost the others?",
        "¿Cuánto cuestan a los demás las restricciones de cada país?",
    ),
    Text(
        "When a country limits its imports or transit, the market can owe more than it collects. Until 31 October 2020 "
        "that deficit was billed to the country. Since then everybody bears it, and the figures by country are "
        "indicative: they say who caused it, and nobody is billed them.",
        "Cuando un país limita su importación o su porteo, el mercado puede deber más de lo que recauda. Hasta el 31 "
        "de octubre de 2020 ese déficit se facturaba al país. Desde entonces lo pagan todos, y las cifras por país son "
        "indicativas: dicen quién lo causó, y no se le cobran a nadie.",
    ),
    Text(
        "Positive: a cost that the country caused. Amounts stand under the day on which they arose, with every "
        "exemption granted since. Indicative amounts are never billed.",
        "Positivo: un costo que causó el país. Los montos figuran en el día en que surgieron, con todos los eximentes "
        "otorgados después. Los indicativos nunca se cobran.",
    ),
    ("first", "last", "area", "constraint", "cause", "standing"),
    build,
    usual=queries.both_regimes,
    options=queries.limits_and_causes,
    long_tables={"hours": carn_times.hour_by_day},
    empty=Text("No restriction had a cost in this selection.", "Ninguna restricción tuvo costo en esta selección."),
)
