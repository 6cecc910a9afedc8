"""Doubts about a national schedule."""

import pandas as pd

from portal.market import PERIODS
from portal.submissions.plausibility.doubts import (
    CHECK_DIRECTION,
    MATERIAL_KW,
    Doubts,
    Known,
    far_apart,
    largest,
    spans,
    typical,
)
from portal.text import Text

_FIGURES = ["generation_kw", "demand_kw"]
_MISMATCH = 0.10
_DAY_TO_DAY, _HOUR_TO_HOUR = 1.5, 3
_LEAST_PEAK_KW, _GREATEST_PEAK_KW = 100_000, 5_000_000
_WHOLE_COUNTRY_NODES = 10
"""An area with fewer is a sketch of a country, and may have any demand."""

_NOTHING = Text("The schedule has no generation and no demand.", "El predespacho no tiene generación ni demanda.")
_HOURS = Text(
    "The schedule of {area} covers {count} of the 24 periods. It has nothing for {periods}.",
    "El predespacho de {area} cubre {count} de los 24 periodos. No tiene nada para {periods}.",
)
_BEYOND_LINES = Text(
    "Node {node} has {kw} MW in period {period}, and all its lines together carry {capacity_kw} MW.",
    "El nodo {node} tiene {kw} MW en el periodo {period}, y todas sus líneas juntas llevan {capacity_kw} MW.",
)
_UNBALANCED = Text(
    "In period {period}, {area} generates {area_generation_kw} MW for a demand of {area_demand_kw} MW. "
    "The figure that stands out most is node {node}'s.",
    "En el periodo {period}, {area} genera {area_generation_kw} MW para una demanda de {area_demand_kw} MW. "
    "La cifra que más se aparta es la del nodo {node}.",
)
_ODD_HOUR = Text(
    "In period {period}, the demand of {area} is {area_demand_kw} MW, against about {typical_kw} MW in the others.",
    "En el periodo {period}, la demanda de {area} es de {area_demand_kw} MW, y de unos {typical_kw} MW en los demás.",
)
_ODD_DEMAND = Text(
    "The demand at node {node} is {demand_kw} MW in period {period}, against about {typical_kw} MW in the others.",
    "La demanda del nodo {node} es de {demand_kw} MW en el periodo {period}, y de unos {typical_kw} MW en los demás.",
)
_ODD_PEAK = Text(
    "The demand of {area} peaks at {area_demand_kw} MW, which is not the size of a country's.",
    "La demanda máxima de {area} es de {area_demand_kw} MW, que no es la magnitud de la de un país.",
)
_UNLIKE = Text(
    "The demand of {area} peaks at {area_demand_kw} MW, against {usual_kw} MW in your earlier schedule.",
    "La demanda máxima de {area} es de {area_demand_kw} MW, frente a {usual_kw} MW en su predespacho anterior.",
)
_SWAPPED = Text(
    "Generation and demand seem to have changed columns since your earlier schedule.",
    "La generación y la demanda parecen haber cambiado de columna respecto de su predespacho anterior.",
)


def question(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """EOR's rows are judged together with the operators' rows that they leave standing."""
    if known.area and not rows[_FIGURES].to_numpy().any():
        doubts.of_file(_NOTHING)
        return
    if rows.empty:
        return
    whole = _with_area_totals(_with_others(rows, known), known)
    for area, periods in whole[whole[_FIGURES].any(axis=1)].groupby("area")["period"]:
        if missing := set(PERIODS) - set(periods):
            doubts.of_file(_HOURS.format(area=area, count=len(PERIODS) - len(missing), periods=spans(missing)))
    own = whole[whole["row"] > 0]
    _nodes(own, known, doubts)
    _hours(own, doubts)
    _size(own, known, doubts)


def _with_others(rows: pd.DataFrame, known: Known) -> pd.DataFrame:
    if known.area or known.others is None:
        return rows
    beside = known.others[known.others["node"].map(known.areas).isin(rows["node"].map(known.areas))]
    return pd.concat([beside.assign(row=0), rows], ignore_index=True).drop_duplicates(["period", "node"], keep="last")


def _with_area_totals(rows: pd.DataFrame, known: Known) -> pd.DataFrame:
    rows = rows.assign(area=rows["node"].map(known.areas))
    return rows.join(rows.groupby(["area", "period"])[_FIGURES].transform("sum").add_prefix("area_"))


def _nodes(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    rows = rows.assign(capacity_kw=known.capacity(rows["node"]))
    for figure, other in (_FIGURES, _FIGURES[::-1]):
        beyond = rows[rows[figure] - rows[other] > rows["capacity_kw"]]
        worst = largest(beyond.assign(kw=beyond[figure]), ["node"], "kw")
        doubts.of_rows(worst, figure.replace("_kw", "_mw"), _BEYOND_LINES)
    # A plant may start for a single hour, so only demand is compared with its node's other hours.
    rows = rows.assign(typical_kw=typical(rows, ["node"], "demand_kw"))
    material = (rows["demand_kw"] - rows["typical_kw"]).abs() >= MATERIAL_KW
    doubts.of_rows(rows[far_apart(rows["demand_kw"], rows["typical_kw"]) & material], "demand_mw", _ODD_DEMAND)


def _hours(rows: pd.DataFrame, doubts: Doubts) -> None:
    """Each doubtful hour is flagged at the figure that is furthest from its node's median."""
    gaps = (rows[_FIGURES] - rows.groupby("node")[_FIGURES].transform("median")).abs()
    rows = rows.assign(gap=gaps.max(axis=1), in_demand=gaps["demand_kw"] > gaps["generation_kw"])
    hours = largest(rows, ["area", "period"], "gap")
    generation, demand = hours["area_generation_kw"], hours["area_demand_kw"]
    unbalanced = (generation - demand).abs() > _MISMATCH * demand
    doubts.of_rows(hours[unbalanced & ~hours["in_demand"]], "generation_mw", _UNBALANCED)
    doubts.of_rows(hours[unbalanced & hours["in_demand"]], "demand_mw", _UNBALANCED)
    hours = hours.assign(typical_kw=typical(hours, ["area"], "area_demand_kw"))
    doubts.of_rows(hours[far_apart(demand, hours["typical_kw"], _HOUR_TO_HOUR) & ~unbalanced], "demand_mw", _ODD_HOUR)


def _size(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    peaks = largest(rows.sort_values("demand_kw", ascending=False), ["area"], "area_demand_kw")
    peak, usual = peaks["area_demand_kw"], known.usual
    usual_peaks = pd.Series(dtype=float)
    if usual is not None and known.area:
        usual_peaks = _with_area_totals(usual, known).groupby("area")["area_demand_kw"].max()
    peaks = peaks.assign(usual_kw=peaks["area"].map(usual_peaks).astype(float))
    doubts.of_rows(peaks[far_apart(peak, peaks["usual_kw"], _DAY_TO_DAY)], "demand_mw", _UNLIKE)
    is_country = peaks["area"].map(known.areas.value_counts()) >= _WHOLE_COUNTRY_NODES
    odd = (is_country & (peak < _LEAST_PEAK_KW)) | (peak > _GREATEST_PEAK_KW)
    doubts.of_rows(peaks[odd & ~(peaks["usual_kw"] > 0)], "demand_mw", _ODD_PEAK)
    if usual is not None:
        both = rows.merge(usual, on=["period", "node"], suffixes=("", "_usual"))
        straight, crossed = ((both["generation_kw"] - both[f"{name}_usual"]).abs().sum() for name in _FIGURES)
        if straight > 3 * crossed + MATERIAL_KW:
            doubts.of_file(_SWAPPED, CHECK_DIRECTION)
