"""Plotly figures, as plain dictionaries. Cents and kW become floats here, only to be drawn.

A chart of many points has one `link` for all, whose `{placeholders}` `dashboards.js` fills from the point clicked.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from portal.market import AREAS, PERIODS
from portal.tables.schema import DECIMALS, Column
from portal.text import Text
from portal.web import display
from portal.web.charts import ACCENT, AREA_COLOURS, plain
from portal.web.language import say
from portal.web.schemas import records
from portal.web.templatetags.istmo import hour
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Linker, Listing, Row
from reports.widgets.selection import Selection, address

Figure = dict[str, Any]
SECOND, THIRD = "#a9b7bd", "#d98e04"
"""The colours, after `ACCENT`, of series that are not countries."""

MOST_BARS = 12
_NAME_HEIGHT, _LONGEST_NAME = 26, 34
_SYMBOLS = dict(zip(AREAS, ("circle", "square", "diamond", "triangle-up", "triangle-down", "x"), strict=True))
_STRIPES = {"shape": "/", "fillmode": "overlay", "fgcolor": "#fff", "fgopacity": 0.7, "size": 7, "solidity": 0.2}
_SCALE = [[0, "#cfe3e6"], [0.5, "#3f8c9c"], [1, "#08333e"]]


class Bars(NamedTuple):
    """One set of bars: the column that it draws, with its name and colour."""

    name: str
    column: Column
    colour: str | list[str] = ACCENT
    rows: pd.DataFrame | None = None
    """Its own rows, if it draws only some of the table's."""
    hatched: bool = False
    """Stripes mark an amount as indicative."""


def name_of(column: Column) -> str:
    return say(column.label).split(" (")[0]


def series_of(*columns: Column) -> list[Bars]:
    return [Bars(name_of(c), c, colour) for c, colour in zip(columns, (ACCENT, SECOND, THIRD), strict=False)]


def by_country(table: Listing, column: Column, *, hatched: bool = False) -> list[Bars]:
    parts = dict(iter(table.frame.groupby("area")))
    return [Bars(display.area(a), column, AREA_COLOURS[a], parts[a], hatched) for a in AREAS if a in parts]


def in_country_colours(table: Listing, column: Column, *, hatched: bool = False) -> list[Bars]:
    colours = [AREA_COLOURS.get(area, SECOND) for area in table.frame["area"]]
    return [Bars(name_of(column), column, colours, hatched=hatched)]


def bars(table: Listing, label: Callable[[Row], str], series: Sequence[Bars], *, stacked: bool = False) -> Figure:
    """A chart of upright bars, in the table's order. A bar links to the same page as its cell in the table."""
    order = list(dict.fromkeys(plain(label(row)) for row in records(table.frame)))
    data: list[dict[str, Any]] = []
    for one in series:
        rows = records(table.frame if one.rows is None else one.rows)
        data.append(_trace(table, one, rows, "y") | {"type": "bar", "x": [plain(label(row)) for row in rows]})
        if stacked and len(order) <= 31:  # A white edge parts colours that some readers see alike.
            data[-1]["marker"]["line"] = {"color": "#fff", "width": 1}
    axis = {"type": "category", "categoryorder": "array", "categoryarray": order, "tickangle": 0}
    axis["ticklabelstandoff"] = 4
    values = value_axis(series[0].column) | _short_if_large(data, "y")
    layout = {"xaxis": axis, "yaxis": values, "barmode": "relative" if stacked else "group"}
    return figure(data, layout | {"bargap": 0.25 if len(order) > 3 else 0.6})


def bars_by_step(table: Listing, span: Span, series: Sequence[Bars], *, stacked: bool = False) -> Figure:
    return bars(table, lambda row: span.label(row["date"]), series, stacked=stacked)


def ranking(table: Listing, label: Callable[[Row], str], series: Sequence[Bars], *, stacked: bool = False) -> Figure:
    """A chart of the table's first rows as horizontal bars, each under its name so that it has a phone's whole width.

    The title of the axis says when there are more rows.
    """
    rows = records(table.frame.iloc[:MOST_BARS])
    places, names = list(range(len(rows))), [label(row) for row in rows]
    thickness = 14 if stacked or len(series) == 1 else 9 * len(series)
    pitch = thickness + _NAME_HEIGHT
    shared = {"type": "bar", "orientation": "h", "y": places, "hovertext": [plain(name) for name in names]}
    data = [_trace(table, one, rows, "x", "%{hovertext}") | shared for one in series]
    top = thickness / pitch / 2
    notes = [_above(place - top, "left", _shortened(name)) for place, name in enumerate(names)]
    if stacked or len(series) == 1:
        totals = (display.cell(series[0].column, sum(row[one.column.field] for one in series)) for row in rows)
        notes += [_above(place - top, "right", total) for place, total in enumerate(totals)]
    values: dict[str, Any] = value_axis(series[0].column) | _short_if_large(data, "x") | {"nticks": 5, "tickangle": 0}
    if len(table.frame) > MOST_BARS:
        more = Text(" · first {shown} of {all}", " · primeros {shown} de {all}")
        values["title"]["text"] += say(more.format(shown=MOST_BARS, all=len(table.frame)))
    layout = {
        "xaxis": values | {"zeroline": False},
        "yaxis": {"visible": False, "range": [len(rows) - 1 + top + 0.1, top - 1]},
        "annotations": notes,
        "barmode": "relative" if stacked else "group",
        "bargap": _NAME_HEIGHT / pitch,
        "height": 60 + pitch * len(rows),
    }
    return figure(data, layout)


def low(chart: Figure, height: int) -> Figure:
    """The same chart, at a height of its own."""
    return chart | {"layout": chart["layout"] | {"height": height}}


def _above(place: float, side: str, text: str) -> dict[str, Any]:
    where = {"xref": "paper", "x": int(side == "right"), "xanchor": side, "y": place, "yanchor": "bottom"}
    return where | {"text": plain(text), "showarrow": False, "font": {"size": 12}}


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def country_lines(table: Listing, column: Column, places: Sequence[Any], axis: dict[str, Any], link: str) -> Figure:
    """A chart with a line for each country, over the hours, days or months in `places`.

    The table has `area` and `place`. A place with no row is a gap, never a zero. `link` may hold `{area}`.
    """
    wide = table.frame.pivot(index="place", columns="area", values=column.field).reindex(places)
    data = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": display.area(area),
            "x": [str(place) for place in places],
            "y": scaled(wide[area], column),
            "line": {"color": AREA_COLOURS[area], "width": 2},
            "marker": {
                "color": AREA_COLOURS[area],
                "symbol": _SYMBOLS[area],
                "size": 6,
                "maxdisplayed": 0 if wide[area].hasnans else 24,
            },
            "hovertemplate": f"%{{x}}<br>{_shown('y', column)}<extra>%{{fullData.name}}</extra>",
            "meta": {"link": link.replace("{area}", area)},
        }
        for area in AREAS
        if area in wide
    ]
    return figure(data, {"xaxis": axis, "yaxis": value_axis(column)})


def heat_map(rows: pd.DataFrame, places: Sequence[Any], column: Column, axis: dict, link: str) -> Figure:
    """A heat map of one column, with each `period` down and each `date` of `places` across."""
    grid = rows.pivot(index="period", columns="date", values=column.field).reindex(index=PERIODS, columns=places)
    numbers = grid.astype(float) / 10 ** DECIMALS.get(column.kind, 0)
    trace = {
        "type": "heatmap",
        "x": [str(place) for place in places],
        "y": list(PERIODS),
        "z": numbers.astype(object).where(numbers.notna(), None).to_numpy().tolist(),
        "zmin": 0,
        "zmax": (most := float(numbers.max(axis=None))),
        "colorscale": _SCALE,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickformat": ",~f", **({"dtick": 1} if most < 6 else {})},
        "xgap": int(len(places) < 70),
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"%{{x}} · %{{y}}:00<br>{_shown('z', column)}<extra></extra>",
        "meta": {"link": link},
    }
    ticks = PERIODS[::3]
    hours = {"tickvals": list(ticks), "ticktext": [hour(p) for p in ticks], "range": [23.5, -0.5]}
    layout = {"xaxis": axis, "yaxis": hours | {"showgrid": False, "zeroline": False}, "plot_bgcolor": "#f6f8f7"}
    return figure([trace], layout | {"height": 380})


def date_axis(ticks: str, hover: str) -> dict[str, Any]:
    return {"type": "date", "tickformat": ticks, "hoverformat": hover, "tickangle": 0}


def step_axis(places: Sequence[date], label: Callable[[date], str]) -> dict[str, Any]:
    """An axis of days or months, evenly spaced. A point keeps its ISO date for the link, and shows its label."""
    return {"type": "category", "labelalias": {str(place): label(place) for place in places}, "tickangle": 0}


def open_ended(selection: Selection, route: str, *arguments: Any) -> str:
    """An address with the selection's filters and no dates, to which a link adds its own."""
    start = address(route, *arguments, **selection.query)
    return start + ("&" if "?" in start else "?")


def step_query(span: Span) -> str:
    """The dates of a chart's link, as placeholders for the day or month that is clicked."""
    return "first={day}&last={day}" if span.by_day else "first={day}&last={month_end}"


def scaled(values: Iterable[Any], column: Column) -> list[float | None]:
    """Cents or kW as the USD or MW that a chart draws."""
    return [None if pd.isna(value) else int(value) / 10 ** DECIMALS.get(column.kind, 0) for value in values]


def _trace(table: Listing, one: Bars, rows: Sequence[Row], axis: str, name: str = "%{x}") -> dict[str, Any]:
    link: Linker = table.links.get(one.column.field, lambda row: "")
    return {
        "name": plain(one.name),
        axis: scaled((row[one.column.field] for row in rows), one.column),
        "marker": {"color": one.colour, **({"pattern": _STRIPES} if one.hatched else {})},
        "customdata": [link(row) for row in rows],
        "hovertemplate": f"{name}<br>{_shown(axis, one.column)}<extra>%{{fullData.name}}</extra>",
    }


def unit_of(column: Column) -> str:
    label = say(column.label)
    return label.partition(" (")[2].removesuffix(")") or label


def _shown(axis: str, column: Column) -> str:
    return f"%{{{axis}:,.{DECIMALS.get(column.kind, 0)}f}} {unit_of(column)}"


def value_axis(column: Column) -> dict[str, Any]:
    return {"title": {"text": unit_of(column), "font": {"size": 12}, "standoff": 8}, "tickformat": ",~f"}


def _short_if_large(data: list[dict[str, Any]], axis: str) -> dict[str, str]:
    largest = max((abs(value or 0) for trace in data for value in trace[axis]), default=0)
    return {"tickformat": "~s"} if largest >= 100_000 else {}


def figure(data: list[dict[str, Any]], layout: dict[str, Any]) -> Figure:
    """A Plotly figure with no legend of its own: its panel draws one that wraps, and that the keyboard reaches."""
    return {"data": data, "layout": {"showlegend": False, "hoverlabel": {"namelength": -1}, **layout}}
