"""Invented outages and tight limits, on a seven-day cycle so that any week shows every kind."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from portal.market import PERIODS
from portal.tables.day import LIMITS, OUTAGES

USUAL_LIMITS_MW = {
    "GUAELS": (-200, 260),
    "GUAHON": (-150, 240),
    "ELSHON": (-180, 210),
    "HONNIC": (-190, 210),
    "NICCRI": (-200, 200),
    "CRIPAN": (-130, 80),
    "EXP_TOT_GUA_NS": (-280, 300),
    "IMP_TOT_SAL": (-280, 235),
    "IMP_TOT_HON": (-240, 220),
    "IMP_TOT_NIC": (-210, 200),
    "IMP_TOT_CRI": (-260, 240),
    "IMP_TOT_PAN": (-130, 80),
}


class LimitCut(NamedTuple):
    """A transfer limit that an area has cut for some periods."""

    constraint: str
    periods: range
    mw: int
    """Replaces the minimum when negative, and otherwise the maximum."""
    area: str
    cause: str


class Outage(NamedTuple):
    from_node: str
    to_node: str
    periods: range
    derated_to_mw: int | None = None


_WEEK: tuple[tuple[LimitCut | Outage, ...], ...] = (
    (
        LimitCut("IMP_TOT_SAL", range(0, 7), 40, "ELS", "Generación mínima por control de tensión"),
        LimitCut("CRIPAN", range(5, 9), -20, "CRI", "Mantenimiento de un reactor"),
    ),
    (
        Outage("1710", "3183", range(7, 11)),
        Outage("3183", "3300", range(7, 11)),
        LimitCut("IMP_TOT_NIC", range(17, 21), 35, "NIC", "Reserva rodante insuficiente"),
    ),
    (
        LimitCut("NICCRI", range(9, 15), -30, "NIC", "Sobrecarga de la red de 138 kV"),
        LimitCut("IMP_TOT_SAL", range(18, 21), 50, "ELS", "Incendio bajo una línea de 115 kV"),
    ),
    (
        Outage("27211", "27181", range(9, 13), derated_to_mw=12),
        LimitCut("IMP_TOT_HON", range(17, 22), 15, "HON", "Bajo voltaje en la zona norte"),
    ),
    (
        LimitCut("IMP_TOT_SAL", range(1, 6), 30, "ELS", "Generación mínima por control de tensión"),
        LimitCut("IMP_TOT_PAN", range(12, 16), -18, "PAN", "Esquema de disparo fuera de servicio"),
    ),
    (
        Outage("1126", "28161", range(8, 16)),
        Outage("1124", "28161", range(8, 16), derated_to_mw=70),
        LimitCut("IMP_TOT_NIC", range(18, 21), 45, "NIC", "Inundación de una subestación"),
    ),
    (
        LimitCut("IMP_TOT_SAL", range(6, 12), 45, "ELS", "Mantenimiento de un transformador"),
        LimitCut("NICCRI", range(10, 14), -35, "CRI", "Tormenta eléctrica en la zona norte"),
    ),
)


def _incidents(day: date) -> tuple[LimitCut | Outage, ...]:
    return _WEEK[day.toordinal() % len(_WEEK)]


def outages(day: date) -> pd.DataFrame:
    return outages_of(_incidents(day))


def outages_of(events: Iterable[LimitCut | Outage]) -> pd.DataFrame:
    rows = []
    for event in events:
        if isinstance(event, Outage):
            limit = None if event.derated_to_mw is None else event.derated_to_mw * 1000
            span = event.periods[0], event.periods[-1]
            rows.append((event.from_node, event.to_node, "1", *span, limit is None, limit, limit))
    return OUTAGES.frame(rows)


def transfer_limits(day: date, random: np.random.Generator) -> pd.DataFrame:
    cuts = [event for event in _incidents(day) if isinstance(event, LimitCut)]
    return limits_under([cut._replace(mw=cut.mw + int(random.integers(-4, 5))) for cut in cuts])


def limits_under(events: Iterable[LimitCut | Outage]) -> pd.DataFrame:
    """The usual transfer limits, as the events cut them. Where two cut the same bound, the later stands."""
    rows = {
        (name, period): {"constraint": name, "period": period, "min_kw": low * 1000, "max_kw": high * 1000}
        for period in PERIODS
        for name, (low, high) in USUAL_LIMITS_MW.items()
    }
    for event in events:
        if isinstance(event, LimitCut):
            bound = {"max_kw" if event.mw >= 0 else "min_kw": event.mw * 1000}
            blame = {"responsible_area": event.area, "cause": f"{event.cause} (caso inventado)"}
            for period in event.periods:
                rows[event.constraint, period] |= bound | blame
    return LIMITS.frame(rows.values())


def restricted_periods(day: date) -> list[int]:
    """The periods of a sample day in which an area has cut a transfer limit."""
    return sorted({period for event in _incidents(day) if isinstance(event, LimitCut) for period in event.periods})
