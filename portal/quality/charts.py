"""An assessment's chart."""

from typing import Any

import numpy as np
import pandas as pd

from portal.quality.calc import bands, tables
from portal.text import Text
from portal.web.charts import ACCENT, MUTED
from portal.web.language import say
from portal.web.sentences import sentence

BUCKETS = 1500
SERIES = {
    "frequency": Text("Frequency", "Frecuencia"),
    "ace": Text("ACE", "ACE"),
    "regional_spinning": Text("Spinning, regional", "Rodante, regional"),
    "regional_secondary": Text("Under AGC, regional", "Bajo AGC, regional"),
    "regional_primary": Text("Primary, regional", "Primaria, regional"),
    "national_primary": Text("Primary, national", "Primaria, nacional"),
    "national_secondary": Text("Secondary, national", "Secundaria, nacional"),
    "national_joint": Text("Primary and secondary, national", "Primaria y secundaria, nacional"),
}
UNITS = {
    "voltage": Text("% of nominal", "% del nominal"),
    "frequency": Text("Hz", "Hz"),
    "reserves": Text("% of demand", "% de la demanda"),
    "interchange": Text("MW", "MW"),
}
_EMERGENCY = {"voltage": bands.VOLTAGE_PERCENT[1], "frequency": bands.FREQUENCY_HZ[1]}
_MARKS = {
    tables.TOLERATED: ("#0072B2", "circle"),
    tables.OUTSIDE: ("#E69F00", "diamond"),
    tables.BEYOND: ("#D55E00", "x"),
}
_RECORDED = Text("Recorded", "Registrado")
_NORMAL_LIMIT, _EMERGENCY_LIMIT = Text("Normal limit", "Límite normal"), Text("Emergency limit", "Límite de emergencia")


def thinned(samples: pd.DataFrame) -> pd.DataFrame:
    """Few enough samples to draw: the lowest and the highest of each stretch of time, so that no peak is lost."""
    stretches = samples["value"].groupby(np.arange(len(samples)) * BUCKETS // len(samples))
    return samples.loc[sorted({*stretches.idxmin(), *stretches.idxmax()})]


def _trace(name: Text, times: pd.Series, values: Any, **options: Any) -> dict[str, Any]:
    moments = times.dt.strftime("%Y-%m-%d %H:%M:%S.%f").tolist()
    return {"type": "scatter", "mode": "lines", "name": say(name), "x": moments, "y": list(values)} | options


def series_chart(kind: str, samples: pd.DataFrame) -> dict[str, Any]:
    shown = thinned(samples)
    times = shown["time"]
    traces = [_trace(_RECORDED, times, shown["value"], line={"color": ACCENT, "width": 1.5})]
    limits = [(_NORMAL_LIMIT, "dash", [shown[side] for side in ("low", "high") if shown[side].notna().any()])]
    limits.append((_EMERGENCY_LIMIT, "dot", [[limit] * len(shown) for limit in _EMERGENCY.get(kind, ())]))
    for name, dash, sides in limits:
        style = {"line": {"color": MUTED, "dash": dash, "shape": "hv"}, "legendgroup": dash}
        traces += [_trace(name, times, values, showlegend=not k, **style) for k, values in enumerate(sides)]
    for band, (colour, symbol) in _MARKS.items():
        if len(rows := shown[shown["band"] == band]):
            marker = {"color": colour, "symbol": symbol, "size": 8}
            traces.append(_trace(tables.BANDS[band], rows["time"], rows["value"], mode="markers", marker=marker))
    seconds = {"dtickrange": [None, 59_999], "value": "%H:%M:%S<br>%d/%m"}
    axes = {"xaxis": {"tickformat": "%H:%M<br>%d/%m", "tickformatstops": [seconds], "hoverformat": "%d/%m/%Y %H:%M:%S"}}
    finding = sentence(
        "Samples outside the normal band: {outside:,} of {all:,}.",
        "Muestras fuera de la banda normal: {outside:,} de {all:,}.",
        outside=samples["band"].isin(list(_MARKS)).sum(),
        all=len(samples),
    )
    return {"data": traces, "layout": axes | {"yaxis": {"title": {"text": say(UNITS[kind])}}}, "finding": finding}


def stages_chart(findings: pd.DataFrame) -> dict[str, Any]:
    stages = [f"{row.stage} · {row.threshold_hz} Hz" for row in findings.itertuples()]
    bars = [
        {
            "type": "bar",
            "name": say(column.label),
            "x": stages,
            "y": list(findings[column.field] / 1000),
            "marker": marker,
        }
        for column, marker in (
            (tables.STAGE_FINDINGS["due_mw"], {"color": MUTED}),
            (tables.STAGE_FINDINGS["shed_mw"], {"color": ACCENT}),
        )
    ]
    finding = sentence(
        "{shed:,.1f} MW were shed, where {due:,.1f} were due.",
        "Se desconectaron {shed:,.1f} MW, cuando correspondían {due:,.1f}.",
        shed=findings["shed_kw"].sum() / 1000,
        due=findings["due_kw"].sum() / 1000,
    )
    return {"data": bars, "layout": {"yaxis": {"title": {"text": "MW"}}}, "finding": finding}
