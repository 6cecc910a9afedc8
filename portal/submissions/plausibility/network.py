"""Doubts about transfer limits and outages."""

import numpy as np
import pandas as pd

from portal.market import BORDERS, PERIODS, TOTALS
from portal.submissions.plausibility.doubts import (
    CHECK_DIRECTION,
    MATERIAL_KW,
    UNRATED_KW,
    Doubts,
    Known,
    far_apart,
    largest,
    listed,
    spans,
    typical,
)
from portal.text import Text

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


def question_limits(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """A tight limit that names its responsible area or its cause is taken as meant."""
    if rows.empty:
        if known.area:
            doubts.of_file(_NO_LIMIT.format(area=known.area))
        return
    usual = rows[:0] if known.usual is None else known.usual
    if known.area:
        if missing := set(PERIODS) - set(rows["period"]):
            doubts.of_file(_HOURS.format(count=len(PERIODS) - len(missing), periods=spans(missing)))
        all_day = usual["constraint"].value_counts().loc[lambda count: count == len(PERIODS)].index
        if gone := set(all_day) - set(rows["constraint"]):
            doubts.of_file(_LEFT_OUT.format(names=listed(gone)))
    rows = rows.assign(capacity_kw=rows["constraint"].map(_tie_capacities(known)), explained=_is_explained(rows))
    for figure in ("max_kw", "min_kw"):
        _bound(rows.assign(kw=rows[figure].abs()), usual.assign(kw=usual[figure].abs()), figure[:3] + "_mw", doubts)
    plain = rows[~rows["explained"] & ~rows["constraint"].isin(usual["constraint"])]
    plain = plain[plain.groupby("constraint")["period"].transform("size") > len(PERIODS) / 2]
    widest = largest(plain.assign(kw=np.maximum(plain["max_kw"], -plain["min_kw"])), ["constraint"], "kw")
    rated = widest["capacity_kw"].clip(upper=UNRATED_KW)
    doubts.of_rows(widest[widest["kw"] < _TINY_SHARE * rated], "max_mw", _TINY)
    both = rows.merge(usual, on=["constraint", "period"], suffixes=("", "_usual"))
    mirrored = (both["min_kw"] == -both["max_kw_usual"]) & (both["max_kw"] == -both["min_kw_usual"])
    both = both[mirrored & (both["min_kw"] != -both["max_kw"])]
    doubts.of_rows(both.drop_duplicates("constraint"), "max_mw", _MIRRORED, CHECK_DIRECTION)


def _is_explained(rows: pd.DataFrame) -> pd.Series:
    return (rows["responsible_area"] != "") | (rows["cause"] != "")


def _bound(rows: pd.DataFrame, usual: pd.DataFrame, column: str, doubts: Doubts) -> None:
    """One direction of the limits, as positive `kw`."""
    usual_most = rows["constraint"].map(usual.groupby("constraint")["kw"].max()).astype(float).fillna(0)
    beyond = rows["kw"] > np.maximum(rows["capacity_kw"], usual_most)
    doubts.of_rows(largest(rows[beyond], ["constraint"], "kw"), column, _BEYOND_TIES)
    today = typical(rows.assign(kw=rows["kw"].mask(rows["explained"], 0)), ["constraint"], "kw")
    before = rows["constraint"].map(usual[~_is_explained(usual)].groupby("constraint")["kw"].median()).astype(float)
    for like, cause in ((today, _ODD), (before, _UNLIKE)):
        odd = far_apart(rows["kw"], like) & ((rows["kw"] - like).abs() >= MATERIAL_KW) & ~beyond
        odd &= (rows["kw"] > like) | ~rows["explained"]
        doubts.of_rows(rows.assign(typical_kw=like)[odd].drop_duplicates(["constraint", "kw"]), column, cause)


def _tie_capacities(known: Known) -> dict[str, float]:
    one, other = (known.lines[end].map(known.areas) for end in ("from_node", "to_node"))
    ties = {name: (one != other) & one.isin(ends) & other.isin(ends) for name, ends in BORDERS.items()}
    ties |= {name: (one == area) != (other == area) for name, area in TOTALS.items()}
    return {name: known.ratings[lines].sum() or UNRATED_KW for name, lines in ties.items()}


def line_names(rows: pd.DataFrame) -> pd.Series:
    """The same for either way of naming a line's ends."""
    forward = rows["from_node"] <= rows["to_node"]
    first, second = rows["from_node"].where(forward, rows["to_node"]), rows["to_node"].where(forward, rows["from_node"])
    return first + "-" + second + "-" + rows["circuit"]


def question_outages(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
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
