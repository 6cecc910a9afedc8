"""Energy not supplied (ENS), by substation (annex B, B8)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from portal.disturbances.calc.sheets import LOW_FREQUENCY, Row
from portal.disturbances.calc.times import moment_of
from portal.exact import rounded
from portal.market import AREAS
from portal.tables.decode import folded


class Unsupplied(NamedTuple):
    """The load that one substation lost, and the energy that it went without."""

    area: str
    substation: str
    cut_kw: int
    energy_kwh: int
    low_frequency_kwh: int
    """The part of `energy_kwh` that under-frequency relays caused."""


def of_cut(row: Row) -> Fraction:
    """The ENS of one load cut, in kWh: the load times its duration."""
    return row["cut_kw"] * Fraction(str(row["minutes"])) / 60


def of_relay(row: Row, began: datetime) -> Fraction:
    """The ENS of one under-frequency relay's row, in kWh. With no time of shedding, it counts from the disturbance."""
    shed = moment_of(row["shed"], began) if row["shed"] else began
    milliseconds = (moment_of(row["restored"], began) - shed) // timedelta(milliseconds=1)
    return Fraction(row["cut_kw"] * max(0, milliseconds), 3_600_000)


def agrees(given_mwh: float, cut: Row) -> bool:
    """Whether the ENS that an OS/OM gave for a cut matches ours, within rounding by hand: 0.05 MWh, or 1%."""
    exact = of_cut(cut)
    return abs(Fraction(str(given_mwh)) * 1000 - exact) <= max(Fraction(50), exact / 100)


def by_substation(cuts: Iterable[Row], relays: Iterable[Row], began: datetime) -> list[Unsupplied]:
    """Each substation's ENS, from the sheets of load cuts and of under-frequency relays.

    The relays' sheet gives the detail of cuts that the other lists, so it counts only at a substation with no
    low-frequency cut listed.
    """
    parts = [(row, of_cut(row), row["cause"] == LOW_FREQUENCY) for row in cuts]
    listed = {_place(row) for row, _, by_relay in parts if by_relay}
    parts += [(row, of_relay(row, began), True) for row in relays if _place(row) not in listed]
    grouped = defaultdict(list)
    for part in parts:
        grouped[_place(part[0])].append(part)
    return [
        Unsupplied(
            group[0][0]["area"],
            group[0][0]["substation"],
            sum(row["cut_kw"] for row, _, _ in group),
            rounded(sum((kwh for _, kwh, _ in group), Fraction())),
            rounded(sum((kwh for _, kwh, by_relay in group if by_relay), Fraction())),
        )
        for _, group in sorted(grouped.items())
    ]


def _place(row: Row) -> tuple[int, str]:
    """What identifies a substation: its area, and its name whatever the capitals and accents."""
    return AREAS.index(row["area"]), folded(row["substation"])
