"""When the CARN arose, through both regimes: by month, on a calendar of days, and hour by hour."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import pandas as pd

from portal.market import PERIODS
from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from portal.web.charts import INK
from portal.web.language import say
from portal.web.templatetags.istmo import hour
from reports.dashboards import figures
from reports.dashboards.board import Panel
from reports.dashboards.boards.carn_tables import (
    BILLED,
    INDICATIVE,
    INDICATIVE_EXEMPT,
    SHARE,
    added_up,
    carn_table,
    leaders,
    with_carn,
)
from reports.dashboards.boards.paths import north_to_south
from reports.restrictions import queries
from reports.widgets import columns
from reports.widgets.calc.spans import DAY, MONTH, MOST_DAYS_SHOWN_ONE_BY_ONE, Span, month_end
from reports.widgets.listings import Listing, Row
from reports.widgets.selection import Selection, address
from settlement.carn.calc.billing import HalfYear

_HALF_YEAR = columns.code("half_year", "Half-year", "Semestre")
_INDICATIVE_SHARE = columns.usd("indicative_share", "Indicative, before exemptions", "Indicativo, antes de eximentes")
_KEY_HEIGHT = 36
_SCALES = {
    BILLED: [[0, "#dcebed"], [0.01, "#b5d5da"], [0.5, "#3f8c9c"], [1, "#08333e"]],
    INDICATIVE: [[0, "#f8eedb"], [0.01, "#f6dca8"], [0.5, "#e09a1c"], [1, "#6e3d00"]],
}
"""Blue against amber, each from light to dark, which no common colour blindness confuses."""


def months(selection: Selection, days: pd.DataFrame, published: dict[date, bool]) -> Panel:
    """The time line: each country's CARN by month, solid where it was billed and striped where it is indicative."""
    rows = north_to_south(added_up(days.assign(date=_months(days["day"])), "date", "area"), "date")

    def narrower(row: Row) -> Selection:
        return selection.narrowed(selection.span.within(row["date"], month_end(row["date"])), area=row["area"])

    def opens(row: Row) -> str:
        return f"{narrower(row).address('dashboards:carn')}#calendar"

    title = Text("CARN by country and month", "CARN por país y mes")
    table = carn_table("months", title, [MONTH, columns.COUNTRY], rows, narrower, opens)
    series = [
        bars
        for column in (BILLED, INDICATIVE)
        for bars in figures.by_country(
            replace(table, frame=rows[rows[column.field] > 0]), column, hatched=column is INDICATIVE
        )
    ]
    drawn = replace(table, links={BILLED.field: opens, INDICATIVE.field: opens})
    chart = figures.bars(drawn, lambda row: _month(row["date"]), series or [figures.Bars("", BILLED)], stacked=True)
    for trace in chart["data"]:
        kind = figures.name_of(INDICATIVE if "pattern" in trace["marker"] else BILLED)
        trace["hovertemplate"] = trace["hovertemplate"].replace("<br>", f" · {kind}<br>")
    note = Text(
        "Solid bars were billed; striped ones are indicative. A bar opens its days.",
        "Las barras lisas se facturaron; las rayadas son indicativas. Cada barra abre sus días.",
    )
    finding = leaders(added_up(rows, "area"), lambda row: display.area(row["area"]))
    return Panel(table, on_the_time_line(chart, published), note, finding=finding)


def on_the_time_line(chart: figures.Figure, published: dict[date, bool]) -> figures.Figure:
    """Give a chart by month every month that has figures, a break for each gap, and a mark where the CARN ended.

    `published` tells, for each day with figures, whether its CARN was billed.
    """
    billed = {day.replace(day=1) for day, was_billed in published.items() if was_billed}
    order: list[str] = []
    layout, last = chart["layout"], None
    for month in sorted({day.replace(day=1) for day in published}):
        if last and month != month_end(last) + timedelta(1):
            order.append("…" + " " * len(order))
        if last in billed and month not in billed and "shapes" not in layout:
            layout |= _repeal(len(order) - (1 if order[-1].startswith("…") else 0.5))
        order.append(_month(month))
        last = month
    layout["xaxis"] |= {"categoryarray": order, "range": [-0.5, len(order) - 0.5]}
    layout["bargap"] = 0.25 if len(order) > 3 else 0.6
    return chart


def _repeal(place: float) -> dict[str, Any]:
    line = {"type": "line", "x0": place, "x1": place, "yref": "paper", "y0": 0, "y1": 1}
    words = say(Text("CARN repealed", "Fin del CARN"))
    label = {"x": place, "yref": "paper", "y": 1, "yanchor": "bottom", "text": words, "showarrow": False}
    return {
        "shapes": [line | {"line": {"color": INK, "width": 1, "dash": "dot"}}],
        "annotations": [label],
        "margin": {"t": 24},
    }


def half_years(selection: Selection, days: pd.DataFrame) -> Panel:
    """The billed CARN of each half-year, which is what the next six months' instalments add up to."""
    billed = days[days[SHARE.field] > 0]
    halves = {day: HalfYear.of(day) for day in billed["day"].unique()}
    spans = {str(half): selection.span.within(half.first_day, half.last_day) for half in halves.values()}
    rows = added_up(billed.assign(half_year=[str(halves[day]) for day in billed["day"]]), "half_year", "area")
    table = carn_table(
        "half_years",
        Text("Billed, by half-year", "Facturado, por semestre"),
        [_HALF_YEAR, columns.COUNTRY],
        north_to_south(rows, "half_year"),
        lambda row: selection.narrowed(spans[row["half_year"]], area=row["area"]),
    )
    chart = figures.bars(table, lambda row: row["half_year"], figures.by_country(table, BILLED), stacked=True)
    finding = leaders(added_up(rows, "half_year"), lambda row: row["half_year"])
    return Panel(table, chart, half=True, finding=finding)


def calendar(selection: Selection, days: pd.DataFrame, published: dict[date, bool]) -> Panel:
    """A row for each month and a cell for each day. A day with no figures is blank, and never a zero."""
    rows = added_up(days, "day").rename(columns={"day": "date"})

    def narrower(row: Row) -> Selection:
        return selection.narrowed(Span(row["date"], row["date"]))

    title = Text("Calendar of days", "Calendario de días")
    table = carn_table("calendar", title, [DAY], rows, narrower, lambda row: narrower(row).address("dashboards:carn"))
    shown = sorted({day.replace(day=1) for day in published})
    line_of, link = {month: k for k, month in enumerate(shown)}, figures.open_ended(selection, "dashboards:carn")
    traces = []
    for column in (BILLED, INDICATIVE):
        cents = dict(zip(rows["date"], rows[column.field], strict=True))
        grid: list[list[float | None]] = [[None] * 31 for _ in shown]
        for day, was_billed in published.items():
            if was_billed == (column is BILLED) or cents.get(day):
                grid[line_of[day.replace(day=1)]][day.day - 1] = int(cents.get(day, 0)) / 100
        places = {"x": [f"{day:02}" for day in range(1, 32)], "y": [f"{month:%Y-%m}" for month in shown]}
        traces.append(_cells(column, grid, places, "%{x}/%{y}", f"{link}first={{y}}-{{day}}&last={{y}}-{{day}}"))
    labels = {f"{month:%Y-%m}": _month(month) for month in shown}
    day_axis = {
        "type": "category",
        "tickangle": 0,
        "side": "top",
        "tickmode": "array",
        "tickvals": ["01", "05", "10", "15", "20", "25", "30"],
    }
    month_axis = {"type": "category", "autorange": "reversed", "labelalias": labels, "showgrid": False}
    height = len(shown) * (26 if len(shown) < 18 else 17)
    note = Text(
        "The darker a day, the more it cost, after exemptions. A blank day has no figures. A day opens its hours.",
        "Cuanto más oscuro el día, más costó, descontados los eximentes. Un día en blanco no tiene cifras. Cada día "
        "abre sus horas.",
    )
    chart = _heat_map(traces, day_axis, month_axis, height)
    return Panel(table, chart, note, finding=leaders(rows, lambda row: f"{row['date']:%d/%m/%Y}"))


def hours(selection: Selection, days: pd.DataFrame) -> Panel:
    """Each hour of the days that had a CARN; or, where they are too many to draw, the hours of the day added up."""
    dates = sorted(days["day"].unique())
    if len(dates) > MOST_DAYS_SHOWN_ONE_BY_ONE:
        rows = with_carn(queries.costs(selection, "period"))
        title = Text("By hour of the day", "Por hora del día")
        table = carn_table(
            "hours_of_day", title, [columns.HOUR], rows, lambda row: selection.narrowed(period=row["period"])
        )
        chart = _by_hour(table, (BILLED, INDICATIVE))
        return Panel(table, chart, finding=leaders(rows, lambda row: hour(row["period"])))
    table = hour_by_day(selection)
    rows, both = table.frame, {BILLED: SHARE, INDICATIVE: _INDICATIVE_SHARE}
    before_exemptions = rows.assign(**{kind.field: rows[column.field] for kind, column in both.items()})
    finding = leaders(before_exemptions, lambda row: f"{row['date']:%d/%m/%Y} {hour(row['period'])}")
    note = Text(
        "What each hour cost before exemptions, on the days that had a CARN. An hour opens its derivation.",
        "Lo que costó cada hora antes de eximentes, en los días que tuvieron CARN. Cada hora abre su cálculo.",
    )
    if len(dates) == 1:
        return Panel(table, _by_hour(table, tuple(both.values())), note, finding=finding)
    traces = []
    for (kind, column), route in zip(both.items(), ("explain:carn-total", "explain:indicative-total"), strict=True):
        cents = dict(zip(zip(rows["date"], rows["period"], strict=True), rows[column.field], strict=True))
        grid = [[int(cents.get((day, period), 0)) / 100 or None for day in dates] for period in PERIODS]
        places = {"x": [str(day) for day in dates], "y": list(PERIODS)}
        traces.append(_cells(kind, grid, places, "%{x} · %{y}:00", address(route) + "{day}/{y}/"))
    ticks = list(PERIODS[::3])
    down = {"tickvals": ticks, "ticktext": [hour(tick) for tick in ticks], "range": [23.5, -0.5], "zeroline": False}
    across = figures.step_axis(dates, lambda day: f"{day:%d/%m/%y}")
    return Panel(table, _heat_map(traces, across, down | {"showgrid": False}, 340), note, finding=finding)


def hour_by_day(selection: Selection) -> Listing:
    """Every hour that had a CARN, with its amount before exemptions."""
    rows = with_carn(queries.costs(selection, "day", "period")).rename(columns={"day": "date"})
    rows = rows.assign(indicative_share_cents=rows[INDICATIVE.field] + rows[INDICATIVE_EXEMPT.field])

    def link(column: Column, route: str) -> Any:
        return lambda row: address(route, row["date"], row["period"]) if row[column.field] else ""

    links = {
        c.field: link(c, route) for c, route in ((SHARE, "explain:carn"), (_INDICATIVE_SHARE, "explain:indicative"))
    }
    title = Text("Hour by hour", "Hora por hora")
    return Listing("hours", title, (DAY, columns.HOUR, SHARE, _INDICATIVE_SHARE), rows, links, totalled=True)


def _by_hour(table: Listing, both: Sequence[Column]) -> figures.Figure:
    styles = ((figures.ACCENT, False), (figures.THIRD, True))
    series = [
        figures.Bars(figures.name_of(column), column, colour, hatched=hatched)
        for column, (colour, hatched) in zip(both, styles, strict=True)
    ]
    series = [bars for bars in series if table.frame[bars.column.field].any()] or series[:1]
    chart = figures.bars(table, lambda row: hour(row["period"]), series, stacked=True)
    chart["layout"]["xaxis"] |= {"categoryarray": [hour(period) for period in PERIODS], "range": [-0.5, 23.5]}
    chart["layout"]["bargap"] = 0.25
    return chart


def _cells(kind: Column, grid: list[list[Any]], places: dict[str, Any], where: str, link: str) -> dict[str, Any]:
    """The billed or the indicative cells of a heat map, in that kind's colours."""
    name = figures.name_of(kind)
    return places | {
        "type": "heatmap",
        "name": name,
        "z": grid,
        "colorscale": _SCALES[kind],
        "xgap": 2 if len(places["x"]) < 40 else 1,
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": f"{where}<br>%{{z:,.2f}} USD<extra>{name}</extra>",
        "meta": {"link": link},
    }


def _heat_map(
    traces: list[dict[str, Any]], across: dict[str, Any], down: dict[str, Any], height: int
) -> figures.Figure:
    """A heat map of those kinds that have cells, on one scale, with a key for each below it."""
    values = [[value for line in trace["z"] for value in line if value is not None] for trace in traces]
    drawn = [trace for trace, own in zip(traces, values, strict=True) if own]
    most = max((value for own in values for value in own), default=0) or 1
    height += 60 + _KEY_HEIGHT * len(drawn)
    key = {"orientation": "h", "thickness": 9, "outlinewidth": 0, "lenmode": "pixels", "len": 200, "ypad": 2}
    key |= {
        "xref": "container",
        "x": 0.45,
        "ticklabeloverflow": "allow",
        "yref": "container",
        "yanchor": "bottom",
        "tickangle": 0,
    }
    for place, trace in enumerate(reversed(drawn)):
        ticks = {"tickvals": [0, most * 0.4, most], "ticktext": ["0", trace["name"], f"{most:,.0f} USD"]}
        trace |= {"zmin": 0, "zmax": most, "colorbar": key | ticks | {"y": place * _KEY_HEIGHT / height}}
    layout = {"xaxis": across, "yaxis": down, "height": height, "plot_bgcolor": "#fafbfa"}
    return figures.figure(drawn, layout | {"margin": {"b": 30 + _KEY_HEIGHT * len(drawn)}})


def _months(days: pd.Series) -> pd.Series:
    return days.map(lambda day: day.replace(day=1))


def _month(month: date) -> str:
    return f"{month:%m/%Y}"
