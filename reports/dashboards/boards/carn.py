"""The CARN: what national restrictions cost, by country, time, limit and cause."""

from collections.abc import Callable, Sequence
from datetime import date

import pandas as pd

from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from portal.web.language import say
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards.paths import north_to_south
from reports.summaries import queries
from reports.summaries.models import summed
from reports.widgets import columns
from reports.widgets.calc.spans import DAY, MONTH, Span, month_end
from reports.widgets.listings import Headline, Linker, Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection, address, in_words
from settlement.carn.calc.billing import HalfYear

BILLED, EXEMPT = columns.usd("billed", "Billed", "Facturado"), columns.usd("exempt", "Exempted", "Eximido")
_SHARE = columns.usd("share", "CARN before exemptions", "CARN antes de eximentes")
_HALF_YEAR = columns.code("half_year", "Half-year", "Semestre")
_CAUSE = columns.code("cause", "Cause", "Causa")
_SUMS = ["share_cents", "amount_cents"]


def build(selection: Selection) -> Board | None:
    shares = queries.carn_shares(selection)
    days = _split(summed(shares, ["day", "area"], _SUMS))
    if days.empty:
        return None
    reasons = _split(summed(shares, ["constraint", "cause"], _SUMS))
    both = figures.series_of(BILLED, EXEMPT)

    def ranked(rows: pd.DataFrame, title: Text, key: Column, label: Callable[[Row], str], half: bool = True) -> Panel:
        table = _table(selection, rows, f"by_{key.name}", title, [key], _ranked)
        return Panel(table, figures.ranking(table, label, both, stacked=True), half=half)

    headlines = [
        Headline(
            label,
            display.usd(days[column.field].sum()),
            "USD",
            selection.narrowed(None, **only).address("explain:carn-total"),
        )
        for label, column, only in (
            (Text("Cost of the restrictions", "Costo de las restricciones"), _SHARE, {}),
            (Text("Billed to the countries", "A cargo de los países"), BILLED, {"standing": "billed"}),
            (Text("Exempted", "Eximido"), EXEMPT, {"standing": "exempt"}),
        )
    ]
    panels = [
        _in_time(selection, days, "months", Text("Billed, by month", "Facturado, por mes"), MONTH, _month),
        _in_time(
            selection,
            days,
            "half_years",
            Text("Billed, by half-year", "Facturado, por semestre"),
            _HALF_YEAR,
            _half_year,
        ),
        _heat_map(selection, summed(shares, ["day", "period"], ["share_cents"])),
        ranked(
            days,
            Text("Exempted against billed", "Eximido frente a facturado"),
            columns.COUNTRY,
            lambda row: display.area(row["area"]),
            False,
        ),
        ranked(
            reasons, Text("By limit", "Por restricción"), columns.LIMIT, lambda row: say(limit_name(row["constraint"]))
        ),
        ranked(reasons, Text("By cause", "Por causa"), _CAUSE, lambda row: in_words("cause", row["cause"])),
    ]
    return Board(headlines, panels)


def _split(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(billed_cents=rows["amount_cents"], exempt_cents=rows["share_cents"] - rows["amount_cents"])


def _month(day: date) -> tuple[object, date, date]:
    return day.replace(day=1), day.replace(day=1), month_end(day)


def _half_year(day: date) -> tuple[object, date, date]:
    half = HalfYear.of(day)
    return str(half), half.first_day, half.last_day


def _ranked(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values("share_cents", ascending=False, kind="stable")


def _in_time(
    selection: Selection, days: pd.DataFrame, name: str, title: Text, key: Column, part_of: Callable[[date], tuple]
) -> Panel:
    """A chart of the CARN billed, by country and by month or half-year.

    `part_of` gives a day's month or half-year, with its first and last days.
    """
    parts = {day: part_of(day) for day in days["day"].unique()}
    spans = {step: selection.span.within(first, last) for step, first, last in parts.values()}
    rows = days.assign(**{key.field: days["day"].map(lambda day: parts[day][0])})
    table = _table(selection, rows, name, title, [key, columns.COUNTRY], lambda t: north_to_south(t, key.field), spans)
    chart = figures.bars(
        table, lambda row: display.cell(key, row[key.field]), figures.by_country(table, BILLED), stacked=True
    )
    return Panel(table, chart, half=True)


def _table(
    selection: Selection,
    rows: pd.DataFrame,
    name: str,
    title: Text,
    keys: Sequence[Column],
    order: Callable[[pd.DataFrame], pd.DataFrame],
    spans: dict[object, Span] | None = None,
) -> Listing:
    """The CARN billed and exempted, added up by `keys`. With `spans`, the first key is a month or a half-year."""
    names, amounts = [key.field for key in keys], (BILLED, EXEMPT, _SHARE)
    table = order(rows.groupby(names, as_index=False)[[column.field for column in amounts]].sum())

    def link(**standing: str) -> Linker:
        def of(row: Row) -> str:
            span, filters = (spans[row[names[0]]], names[1:]) if spans else (None, names)
            return selection.narrowed(span, **{k: row[k] for k in filters}, **standing).address("explain:carn-total")

        return of

    links = {"billed_cents": link(standing="billed"), "exempt_cents": link(standing="exempt"), "share_cents": link()}
    return Listing(name, title, (*keys, *amounts), table, links, totalled=True)


def _heat_map(selection: Selection, hours: pd.DataFrame) -> Panel:
    rows = hours.rename(columns={"day": "date"})
    links = {"share_cents": lambda row: address("explain:carn", row["date"], row["period"])}
    table = Listing(
        "hours", Text("Hour by day", "Hora por día"), (DAY, columns.HOUR, _SHARE), rows, links, totalled=True
    )
    days = rows["date"].unique().tolist()
    axis = figures.step_axis(days, lambda day: f"{day:%d/%m/%y}")
    note = Text(
        "The days that had a CARN. The darker, the more USD that hour cost, before exemptions.",
        "Los días que tuvieron CARN. Cuanto más oscuro, más USD costó esa hora, antes de eximentes.",
    )
    return Panel(table, figures.heat_map(rows, days, _SHARE, axis, address("explain:carn-total") + "{day}/{y}/"), note)


def _options(span: Span) -> dict[str, set[str]]:
    found = list(queries.carn_shares(Selection(span)).order_by().values_list("constraint", "cause").distinct())
    return {"constraint": {limit for limit, _ in found}, "cause": {cause for _, cause in found}}


DASHBOARD = Dashboard(
    "carn",
    Text("CARN", "CARN"),
    Text("Cost of national restrictions (CARN)", "Costos asociados a restricciones nacionales (CARN)"),
    Text(
        "What did each country's restrictions cost the others?",
        "¿Cuánto costaron a los demás las restricciones de cada país?",
    ),
    Text(
        "When a country limited its imports or transit, the market could owe more rent than it collected. From "
        "26 December 2018 to 31 October 2020 that deficit was billed to the country, unless it was exempted.",
        "Cuando un país limitaba su importación o su porteo, el mercado podía deber más renta de la que recaudaba. Del "
        "26 de diciembre de 2018 al 31 de octubre de 2020 ese déficit se facturaba al país, salvo eximente.",
    ),
    Text(
        "Positive: the country owes it. Amounts stand under the day on which they arose, with every exemption granted "
        "since; the bill comes in the next half-year.",
        "Positivo: el país lo debe. Los montos figuran en el día en que surgieron, con todos los eximentes otorgados "
        "después; se cobran en el semestre siguiente.",
    ),
    ("first", "last", "area", "constraint", "cause", "standing"),
    build,
    usual=queries.carn_days,
    options=_options,
    empty=Text("No CARN arose in this selection.", "No surgió CARN en esta selección."),
)
