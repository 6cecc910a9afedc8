"""Finds the figures in a national schedule that look like slips."""

import numpy as np
import pandas as pd

from portal.market import PERIODS
from portal.submissions.calc.plausibility.doubts import CHECK_DIRECTION, MATERIAL_KW, Doubts, Known, far_apart, spans
from portal.submissions.calc.plausibility.figures import ComparedRows, Mask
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


def question(table: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """Flag missing hours, unlikely generation or demand, and the two columns exchanged.

    EOR's rows are judged together with the operators' rows that they leave standing.
    """
    if known.area and not table[_FIGURES].to_numpy().any():
        doubts.of_file(_NOTHING)
        return
    if table.empty:
        return
    table = _with_others(table, known)
    rows = ComparedRows(table.assign(area=table["node"].map(known.areas)), known.usual)
    own, filled, areas = rows["row"] > 0, rows["generation_kw"] + rows["demand_kw"] > 0, rows.table["area"].to_numpy()
    for area in sorted(set(areas)):
        if missing := set(PERIODS) - set(rows["period"][filled & (areas == area)].astype(int).tolist()):
            doubts.of_file(_HOURS.format(area=area, count=len(PERIODS) - len(missing), periods=spans(missing)))
    _nodes(rows, own, known, doubts)
    _areas(ComparedRows(rows.table, None), own, known, doubts)
    hours, generation = rows.by("period", "node"), rows["generation_kw"]
    straight, crossed = (np.nansum(abs(generation - hours.most(rows.before(name), usual=True))) for name in _FIGURES)
    if straight > 3 * crossed + MATERIAL_KW:
        doubts.of_file(_SWAPPED, CHECK_DIRECTION)


def _with_others(rows: pd.DataFrame, known: Known) -> pd.DataFrame:
    if known.area or known.others is None:
        return rows
    beside = known.others[known.others["node"].map(known.areas).isin(rows["node"].map(known.areas))]
    return pd.concat([beside.assign(row=0), rows], ignore_index=True).drop_duplicates(["period", "node"], keep="last")


def _nodes(rows: ComparedRows, own: Mask, known: Known, doubts: Doubts) -> None:
    nodes, capacity = rows.by("node"), known.capacity(rows.table["node"]).to_numpy()
    for figure, other in (_FIGURES, _FIGURES[::-1]):
        beyond = nodes.worst(own & (rows[figure] - rows[other] > capacity), rows[figure])
        doubts.where(rows, beyond, figure.replace("_kw", "_mw"), _BEYOND_LINES, kw=rows[figure], capacity_kw=capacity)
    # A plant may start for a single hour, so only demand is compared with its node's other hours.
    typical = nodes.typical(demand := rows["demand_kw"])
    odd = own & far_apart(demand, typical) & (abs(demand - typical) >= MATERIAL_KW)
    doubts.where(rows, odd, "demand_mw", _ODD_DEMAND, typical_kw=typical)


def _areas(rows: ComparedRows, own: Mask, known: Known, doubts: Doubts) -> None:
    """Flag the hours in which an area's demand is unlikely, or far from its generation.

    A doubtful hour is flagged at the figure that is furthest from its node's median.
    """
    nodes, areas, hours = rows.by("node"), rows.by("area"), rows.by("area", "period")
    # A kW is added so that the median counts a node's zeros too.
    in_generation, in_demand = (abs(rows[name] + 1 - nodes.median(rows[name] + 1)) for name in _FIGURES)
    odd = hours.worst(own, np.maximum(in_generation, in_demand))
    generation, demand = (hours.total(rows[name]) for name in _FIGURES)
    unbalanced = abs(generation - demand) > _MISMATCH * demand
    for column, part in (("generation_mw", in_demand <= in_generation), ("demand_mw", in_demand > in_generation)):
        wrong = odd & unbalanced & part
        doubts.where(rows, wrong, column, _UNBALANCED, area_generation_kw=generation, area_demand_kw=demand)
    typical = areas.typical(demand * odd)
    wrong = hours.worst(own, in_demand) & ~unbalanced & far_apart(demand, typical, _HOUR_TO_HOUR)
    doubts.where(rows, wrong, "demand_mw", _ODD_HOUR, area_demand_kw=demand, typical_kw=typical)

    peaks = areas.worst(hours.worst(own, rows["demand_kw"]), demand)
    before = known.usual if known.area else None
    usual = np.full(len(demand), 0 if before is None else np.bincount(before["period"], before["demand_kw"], 1).max())
    wrong = peaks & far_apart(demand, usual, _DAY_TO_DAY)
    doubts.where(rows, wrong, "demand_mw", _UNLIKE, area_demand_kw=demand, usual_kw=usual)
    is_country = rows.table["area"].map(known.areas.value_counts()).to_numpy() >= _WHOLE_COUNTRY_NODES
    wrong = peaks & (usual == 0) & ((is_country & (demand < _LEAST_PEAK_KW)) | (demand > _GREATEST_PEAK_KW))
    doubts.where(rows, wrong, "demand_mw", _ODD_PEAK, area_demand_kw=demand)
