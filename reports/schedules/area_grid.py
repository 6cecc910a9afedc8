"""An area's interconnections as a grid and a chart."""

from typing import Any

import pandas as pd

from portal.market import AREA_NAMES
from portal.text import Text
from portal.web import display
from portal.web.charts import AREA_COLOURS, INK
from portal.web.hour_grid import HourGrid, HourRow
from portal.web.language import say
from reports.explain.links import Links
from reports.schedules.calc.tables import BORDER, INTERCONNECTIONS, LINE, NET
from reports.schedules.drawing import bars, hourly_chart, marking_changes, steps, sums_by_hour
from reports.schedules.published import AreaSchedule

_NET = Text("Net position", "Posición neta")
_EXPORTS, _IMPORTS = Text("Exports (MW)", "Exporta (MW)"), Text("Imports (MW)", "Importa (MW)")
_WITH = Text("With {area} (+ exports, − imports)", "Con {area} (+ exporta, − importa)")
_TOTAL = Text("Total (MW)", "Total (MW)")
_AXIS = Text("MW (+ exports, − imports)", "MW (+ exporta, − importa)")
_EXPORTER = Text(
    "{area} is a net exporter in {hours} of the day's hours, of {energy} MWh in all.",
    "{area} es exportador neto en {hours} de las horas del día, con {energy} MWh en total.",
)
_IMPORTER = Text(
    "{area} is a net importer in {hours} of the day's hours, of {energy} MWh in all.",
    "{area} es importador neto en {hours} de las horas del día, con {energy} MWh en total.",
)
_BALANCED = Text("Its net position is zero in every hour.", "Su posición neta es cero en todas las horas.")


def area_grid(schedule: AreaSchedule) -> HourGrid:
    to = Links(schedule.run.pk)
    rows = _rows(schedule.table, to)
    if schedule.previous and schedule.before is not None:
        rows = marking_changes(rows, _rows(schedule.before, to), schedule.previous.version or 0)
    return HourGrid(INTERCONNECTIONS.title, rows)


def _net(table: pd.DataFrame) -> tuple[dict[int, int], dict[int, int]]:
    """The net export of the hours that export, and the net import of those that import."""
    net = table[table["level"] == NET]
    return sums_by_hour(net[net["export_kw"] > 0], "export_kw"), sums_by_hour(
        net[net["export_kw"] < 0], "export_kw", -1
    )


def _rows(table: pd.DataFrame, to: Links) -> list[HourRow]:
    exported, imported = _net(table)
    rows = [HourRow("exports", _EXPORTS, exported, group=_NET), HourRow("imports", _IMPORTS, imported, group=_NET)]
    for (area, line), hours in table[table["level"] != NET].groupby(["neighbour", "line"]):
        kw, group = sums_by_hour(hours, "export_kw"), _WITH.format(area=AREA_NAMES[str(area)])
        links = {period: to.line({"period": period, "line": line}) for period in kw if line and kw[period]}
        rows.append(
            HourRow(f"{LINE}:{line}" if line else f"{BORDER}:{area}", line or _TOTAL, kw, group=group, links=links)
        )
    return rows


def _summary(schedule: AreaSchedule) -> str:
    said = [
        say(text.format(area=AREA_NAMES[schedule.subject], hours=len(kw), energy=display.mw(sum(kw.values()))))
        for text, kw in zip((_EXPORTER, _IMPORTER), _net(schedule.table), strict=True)
        if kw
    ]
    return " ".join(said) or say(_BALANCED)


def area_chart(schedule: AreaSchedule) -> dict[str, Any]:
    table = schedule.table
    traces = [
        bars(AREA_NAMES[str(area)], sums_by_hour(hours, "export_kw"), AREA_COLOURS[str(area)])
        for area, hours in table[table["level"] == BORDER].groupby("neighbour")
    ]
    net = steps(_NET, sums_by_hour(table[table["level"] == NET], "export_kw"), INK)
    return hourly_chart([*traces, net], _AXIS, _summary(schedule))
