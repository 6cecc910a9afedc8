"""What the two schedules share on a page: rows whose changes are marked, and a chart of the 24 hours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from portal.market import PERIODS
from portal.text import Text
from portal.web.hour_grid import CellMark, HourRow, cell_text
from portal.web.language import say
from portal.web.templatetags.istmo import hour

Hours = Mapping[int, int]
_WAS = Text("In version {version}: {value}", "En la versión {version}: {value}")


def sums_by_hour(rows: pd.DataFrame, field: str, sign: int = 1) -> dict[int, int]:
    """A field added up by period, without the periods in which it is blank."""
    sums = rows.dropna(subset=field).groupby("period")[field].sum() * sign
    return dict(zip(sums.index.tolist(), sums.tolist(), strict=True))


def marking_changes(rows: Sequence[HourRow], earlier: Sequence[HourRow], version: int) -> list[HourRow]:
    """The rows, with a mark on each cell that differs from the `earlier` row of its key. Blank and zero are alike."""
    before = {row.key: row.values for row in earlier}
    marked = []
    for row in rows:
        old, marks = before.get(row.key, {}), dict(row.marks)
        for period in (period for period in PERIODS if (old.get(period) or 0) != (row.values.get(period) or 0)):
            was = say(_WAS.format(version=version, value=cell_text(row.column, old.get(period)) or "—"))
            marks[period] = CellMark("info", f"{was}. {say(marks[period].note)}" if period in marks else was)
        marked.append(replace(row, marks=marks))
    return marked


def bars(name: Any, kw: Hours, colour: str) -> dict[str, Any]:
    return _trace(name, kw, 1000) | {"type": "bar", "marker": {"color": colour}}


def steps(
    name: Any, values: Hours, colour: str | None = None, dash: str = "solid", per_unit: int = 1000
) -> dict[str, Any]:
    line = {"color": colour, "dash": dash, "shape": "hvh", "width": 2}
    return _trace(name, values, per_unit) | {
        "type": "scatter",
        "mode": "lines+markers",
        "line": line,
        "marker": {"size": 4},
    }


def _trace(name: Any, values: Hours, per_unit: int) -> dict[str, Any]:
    figures = [values[period] / per_unit if period in values else None for period in PERIODS]
    return {"name": say(name), "x": list(PERIODS), "y": figures, "yhoverformat": ",.3~f"}


def hourly_chart(traces: Sequence[dict[str, Any]], unit: Any, finding: Text | str) -> dict[str, Any]:
    ticks = list(PERIODS[::4])
    hours = {"tickvals": ticks, "ticktext": list(map(hour, ticks)), "range": [-0.6, 23.6], "tickangle": 0}
    shared = {"barmode": "relative", "hovermode": "x unified", "showlegend": True, "height": 300, "xaxis": hours}
    axis = {"title": {"text": say(unit)}, "rangemode": "tozero"}
    return {"data": list(traces), "layout": shared | {"yaxis": axis}, "finding": say(finding)}
