"""Finds the figures in transfer limits and outages that look like slips."""

from collections import Counter

import numpy as np
import pandas as pd

from portal.market import BORDERS, PERIODS, TOTALS
from portal.submissions.calc.plausibility.doubts import (
    CHECK_DIRECTION,
    MATERIAL_KW,
    UNRATED_KW,
    Doubts,
    Known,
    far_apart,
    listed,
    spans,
)
from portal.submissions.calc.plausibility.figures import ComparedRows, Mask
from portal.text import Text

_ENDS = ("from_node", "to_node")
_TINY_SHARE = 0.03
"""Of a border's lines, or of one line's rating."""
_ABOVE_RATING = 1.5
_MANY_LINES, _LARGE_SHARE = 10, 0.25

_NO_LIMIT = Text(
    "The file states no limit, so {area} has none of its own on this day.",
    "El archivo no indica ningún límite, por lo que {area} queda sin límites propios en este día.",
)
_HOURS = Text(
    "The file has limits for {count} of the 24 periods. It has none for {periods}.",
    "El archivo tiene límites para {count} de los 24 periodos. No tiene ninguno para {periods}.",
)
_LEFT_OUT = Text(
    "The file leaves out {names}, which your earlier one had.",
    "El archivo omite {names}, que su archivo anterior tenía.",
)
_BEYOND_TIES = Text(
    "{constraint} is given {kw} MW in period {period}, and all its lines together carry {capacity_kw} MW.",
    "{constraint} tiene {kw} MW en el periodo {period}, y todas sus líneas juntas llevan {capacity_kw} MW.",
)
_TINY = Text(
    "{constraint} allows no more than {kw} MW all day, on lines that carry {capacity_kw} MW, and no cause is given.",
    "{constraint} no pasa de {kw} MW en todo el día, en líneas que llevan {capacity_kw} MW, y no se indica causa.",
)
_ODD = Text(
    "{constraint} is given {kw} MW in period {period}, against {typical_kw} MW in the others.",
    "{constraint} tiene {kw} MW en el periodo {period}, frente a {typical_kw} MW en los demás.",
)
_UNLIKE = Text(
    "{constraint} is given {kw} MW in period {period}, against {typical_kw} MW in your earlier file.",
    "{constraint} tiene {kw} MW en el periodo {period}, frente a {typical_kw} MW en su archivo anterior.",
)
_MIRRORED = Text(
    "{constraint} runs from {min_kw} to {max_kw} MW, which is your earlier file's range the other way round.",
    "{constraint} va de {min_kw} a {max_kw} MW, que es el intervalo de su archivo anterior al revés.",
)
_DERATED = Text(
    "Line {line} is limited to {kw} MW, and its rating is {rating_kw} MW.",
    "La línea {line} se limita a {kw} MW, y su capacidad registrada es de {rating_kw} MW.",
)
_MANY_OUT = Text(
    "The file takes {count} lines out of service, of the {lines} in their areas.",
    "El archivo saca de servicio {count} líneas, de las {lines} de sus áreas.",
)
_ONLY_OUT = Text(
    "List only the lines that are out or limited. Send a corrected file, or confirm this one.",
    "Indique solo las líneas indisponibles o limitadas. Envíe un archivo corregido o confirme este.",
)


def question_limits(table: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """Flag transfer limits that are missing, beyond their ties' ratings, tiny, unlike the usual, or mirrored.

    A tight limit that names its responsible area or its cause is taken as meant.
    """
    if known.area:
        _coverage(table, known, doubts)
    if table.empty:
        return
    rows, capacities = ComparedRows(table, known.usual), _tie_capacities(known)
    limits, plain = rows.by("constraint"), _is_plain(table)
    was_plain = np.empty(0, bool) if known.usual is None else _is_plain(known.usual)
    capacity = np.array([capacities[name] for name in table["constraint"].tolist()])
    for field, column in (("max_kw", "max_mw"), ("min_kw", "min_mw")):
        kw, before = abs(rows[field]), abs(rows.before(field))
        beyond = kw > np.fmax(capacity, limits.most(before, usual=True))
        doubts.where(rows, limits.worst(beyond, kw), column, _BEYOND_TIES, kw=kw, capacity_kw=capacity)
        for like, cause in ((limits.typical(kw * plain), _ODD), (limits.median(before * was_plain, True), _UNLIKE)):
            odd = far_apart(kw, like) & (abs(kw - like) >= MATERIAL_KW) & ~beyond & (plain | (kw > like))
            doubts.where(rows, rows.by("constraint", field).worst(odd, kw), column, cause, kw=kw, typical_kw=like)
    low, high = rows["min_kw"], rows["max_kw"]
    kw = np.maximum(high, -low)
    widest = limits.worst(plain & limits.is_new & (limits.total(plain) > len(PERIODS) / 2), kw)
    tiny = widest & (kw < _TINY_SHARE * np.minimum(capacity, UNRATED_KW))
    doubts.where(rows, tiny, "max_mw", _TINY, kw=kw, capacity_kw=capacity)
    was_low, was_high = (rows.by("constraint", "period").most(rows.before(f), True) for f in ("min_kw", "max_kw"))
    mirrored = (low == -was_high) & (high == -was_low) & (low != -high)
    doubts.where(rows, limits.worst(mirrored, kw), "max_mw", _MIRRORED, CHECK_DIRECTION)


def _coverage(table: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    if table.empty:
        doubts.of_file(_NO_LIMIT.format(area=known.area))
        return
    if missing := set(PERIODS) - set(table["period"].tolist()):
        doubts.of_file(_HOURS.format(count=len(PERIODS) - len(missing), periods=spans(missing)))
    hours = Counter(() if known.usual is None else known.usual["constraint"].tolist())
    if gone := {name for name, count in hours.items() if count == len(PERIODS)} - set(table["constraint"].tolist()):
        doubts.of_file(_LEFT_OUT.format(names=listed(gone)))


def _is_plain(table: pd.DataFrame) -> Mask:
    """Where a row names neither a responsible area nor a cause, in either direction."""
    names = [name for name in table.columns if name.endswith(("responsible_area", "cause"))]
    return np.asarray(np.all([table[name].to_numpy() == "" for name in names], axis=0))


def _tie_capacities(known: Known) -> dict[str, float]:
    areas = dict(zip(known.nodes["node"].tolist(), known.nodes["area"].tolist(), strict=True))
    one, other = (np.array([areas.get(n, "") for n in known.lines[end].tolist()], str) for end in _ENDS)
    ties = {name: (one != other) & np.isin(one, ends) & np.isin(other, ends) for name, ends in BORDERS.items()}
    ties |= {name: (one == area) != (other == area) for name, area in TOTALS.items()}
    return {name: known.ratings.to_numpy()[lines].sum() or UNRATED_KW for name, lines in ties.items()}


def line_names(rows: pd.DataFrame) -> pd.Series:
    """Each line's name, the same whichever end comes first."""
    forward = rows["from_node"] <= rows["to_node"]
    first, second = rows["from_node"].where(forward, rows["to_node"]), rows["to_node"].where(forward, rows["from_node"])
    return first + "-" + second + "-" + rows["circuit"]


def question_outages(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """Flag a reduced limit far above the line's rating or tiny beside it, and a file that takes many lines out."""
    if rows.empty:
        return
    ratings = dict(zip(line_names(known.lines), known.lines["limit_kw"].astype(float), strict=True))
    rows = rows.assign(line=line_names(rows))
    rating = rows["line"].map(ratings).astype(float)
    for figure in ("limit_forward_kw", "limit_reverse_kw"):
        kw = rows[figure].astype(float)
        odd = (kw > _ABOVE_RATING * rating) | ((kw > 0) & (kw < _TINY_SHARE * rating))
        limited = rows.assign(kw=kw, rating_kw=rating)[odd & ~rows["out_of_service"]]
        doubts.of_rows(limited, figure.replace("_kw", "_mw"), _DERATED)
    out = rows[rows["out_of_service"]].drop_duplicates("line")
    lines = int(known.lines["from_node"].map(known.areas).isin(out["from_node"].map(known.areas)).sum())
    if len(out) >= max(_MANY_LINES, _LARGE_SHARE * lines):
        doubts.of_file(_MANY_OUT.format(count=len(out), lines=lines), _ONLY_OUT)
