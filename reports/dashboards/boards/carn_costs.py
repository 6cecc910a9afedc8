"""The restriction costs since the repeal: refunds and deficit, by month, by country and by limit."""

from collections.abc import Callable, Sequence
from datetime import date

import pandas as pd

from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from portal.web.language import say
from reports.dashboards import figures
from reports.dashboards.board import Panel
from reports.dashboards.boards.carn_tables import Narrower
from reports.dashboards.boards.carn_times import on_the_time_line
from reports.dashboards.findings import amount, at_most, sentence
from reports.restrictions.models import INDICATIVE
from reports.widgets import columns
from reports.widgets.calc.spans import MONTH, month_end
from reports.widgets.listings import Listing, Row
from reports.widgets.names import STANDINGS, limit_name
from reports.widgets.selection import Selection
from settlement.carn.calc.restriction_tables import COSTS, CUT, DEFICIT, REFUNDS

FIELDS = [column.field for column in COSTS]
_SERIES = [
    figures.Bars("", REFUNDS, figures.ACCENT, hatched=True),
    figures.Bars("", DEFICIT, figures.THIRD, hatched=True),
]


def panels(selection: Selection, days: pd.DataFrame, reasons: pd.DataFrame, published: dict[date, bool]) -> list[Panel]:
    """`days` are the costs by day, area and standing, and `reasons` by limit. No panels if they are all zero."""
    days, reasons = (rows[rows[FIELDS].any(axis=1)] for rows in (days, reasons))
    if days.empty:
        return []
    series = [bars._replace(name=figures.name_of(bars.column)) for bars in _SERIES]

    def ranked(table: Listing, label: Callable[[Row], str]) -> Panel:
        chart = figures.ranking(table, label, series, stacked=True)
        return Panel(table, chart, half=True, finding=_finding(table, label), indicative=True)

    def of_area(row: Row) -> Selection:
        return selection.narrowed(standing=row["standing"], **({"area": row["area"]} if row["area"] else {}))

    def who(row: Row) -> str:
        return display.area(row["area"]) if row["standing"] == INDICATIVE else say(STANDINGS[row["standing"]])

    def month(row: Row) -> str:
        return f"{row['date']:%m/%Y}"

    by_month = _table(
        "costs_months",
        Text("Refunds and deficit, by month", "Reintegros y déficit, por mes"),
        [MONTH],
        days.assign(date=days["day"].map(lambda day: day.replace(day=1))),
        lambda row: selection.narrowed(selection.span.within(row["date"], month_end(row["date"]))),
    )
    chart = on_the_time_line(
        figures.bars(by_month, month, series, stacked=True), {day: False for day in published if not published[day]}
    )
    note = Text(
        "What the restrictions cost the compensation account under the rules in force. It is another measure of the "
        "same hours as the indicative CARN, so the two are never added together.",
        "Lo que las restricciones costaron a la Cuenta General de Compensación con las reglas vigentes. Es otra medida "
        "de las mismas horas que el CARN indicativo, así que no se suman.",
    )
    by_area = Text("Refunds and deficit, by country", "Reintegros y déficit, por país")
    by_limit = Text("Refunds and deficit, by limit", "Reintegros y déficit, por restricción")
    return [
        Panel(by_month, chart, note, finding=_finding(by_month, month), indicative=True),
        ranked(_table("costs_by_area", by_area, [columns.COUNTRY, columns.STANDING], days, of_area), who),
        ranked(
            _table(
                "costs_by_constraint",
                by_limit,
                [columns.LIMIT],
                reasons,
                lambda row: selection.narrowed(constraint=row["constraint"]),
            ),
            lambda row: say(limit_name(row["constraint"])),
        ),
    ]


def _table(name: str, title: Text, keys: Sequence[Column], rows: pd.DataFrame, narrower: Narrower) -> Listing:
    """The costs added up by `keys`: months in order, and anything else from the dearest down."""
    rows = rows.groupby([key.field for key in keys], as_index=False)[FIELDS].sum()
    rows["cost_cents"] = rows[REFUNDS.field] + rows[DEFICIT.field]
    if keys[0] is not MONTH:
        rows = rows.sort_values(["cost_cents", CUT.field], ascending=False, kind="stable")
    links = dict.fromkeys(FIELDS, lambda row: narrower(row).address("explain:restriction-total"))
    return Listing(name, title, (*keys, *_MARKED), rows, links, totalled=True, minor=("standing",))


_MARKED = (
    columns.power("cut", "Energy cut, indicative", "Energía reducida, indicativa", "MWh"),
    columns.usd("refunds", "Refunds, indicative", "Reintegros, indicativos"),
    columns.usd("deficit", "Deficit, indicative", "Déficit, indicativo"),
)
"""The three costs, with headings that still say what they are in a downloaded file."""


def _finding(table: Listing, label: Callable[[Row], str]) -> str:
    rows, cut = table.frame, amount(CUT, table.frame[CUT.field].sum())
    if not rows["cost_cents"].any():
        return sentence(
            "{cut} were cut, with no refund and no deficit.", "Se redujeron {cut}, sin reintegros ni déficit.", cut=cut
        )
    name, most = at_most(rows, "cost_cents", label)
    return sentence(
        "Of {total} in refunds and deficit, the most is under {name}: {most}.",
        "De {total} en reintegros y déficit, el máximo corresponde a {name}: {most}.",
        total=amount(REFUNDS, rows["cost_cents"].sum()),
        name=name,
        most=amount(REFUNDS, most),
    )
