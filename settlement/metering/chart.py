"""A point's two meters and its official value, with the hours that need a look marked beneath them."""

from typing import Any

import pandas as pd

from portal.web.charts import ACCENT, INK, MUTED
from portal.web.language import say
from portal.web.sentences import sentence
from settlement.metering.calc.tables import HOURS, SOURCES

_MARKS = {"gap": ("#b9812b", "square"), "duplicate": ("#6b5b95", "diamond"), "disagreement": ("#b3382c", "x")}


def readings_chart(hours: pd.DataFrame) -> dict[str, Any]:
    times = (pd.to_datetime(hours["day"]) + pd.to_timedelta(hours["period"], "h")).dt.strftime("%Y-%m-%d %H:%M")

    def curve(name: Any, kw: pd.Series, **style: Any) -> dict[str, Any]:
        mwh = [None if pd.isna(value) else value / 1000 for value in kw]
        return {"name": say(name), "x": times.tolist(), "y": mwh, "mode": "lines"} | style

    def marks(flag: str, colour: str, symbol: str) -> dict[str, Any]:
        at, name = times[hours[flag]].tolist(), say(HOURS[flag].label)
        style = {"mode": "markers", "marker": {"color": colour, "symbol": symbol, "size": 7}, "hoverinfo": "x+y"}
        return {"name": name, "x": at, "y": [name] * len(at), "yaxis": "y2", "showlegend": False} | style

    estimated = hours["official_kw"].where(hours["source"] == "estimate")
    return {
        "finding": sentence(
            "The main meter gave {main:,} of {all:,} hours. With a gap, a duplicate or a disagreement: {marked:,}.",
            "El medidor principal dio {main:,} de {all:,} horas. Con hueco, duplicado o discrepancia: {marked:,}.",
            main=(hours["source"] == "main").sum(),
            all=len(hours),
            marked=hours[list(_MARKS)].any(axis=1).sum(),
        ),
        "data": [
            curve(SOURCES["backup"], hours["backup_kw"], line={"color": MUTED, "width": 4}),
            curve(SOURCES["main"], hours["main_kw"], line={"color": ACCENT, "width": 1.5}),
            curve(SOURCES["estimate"], estimated, mode="markers", marker={"color": INK, "symbol": "circle-open"}),
            *(marks(flag, *style) for flag, style in _MARKS.items()),
        ],
        "layout": {
            "xaxis": {"type": "date", "anchor": "y2", "tickformat": "%d/%m<br>%H:%M", "hoverformat": "%d/%m %H:%M"},
            "yaxis": {"domain": [0.26, 1], "title": {"text": "MWh"}},
            "yaxis2": {"domain": [0, 0.2], "type": "category", "dtick": 1},
        },
    }
