"""Everything that a day's deviations are computed from, and the checks on what EOR uploaded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from auctions.dispatch_2002.calc import tables as rtmer
from auctions.dispatch_2002.calc.chain import LINKS
from portal.problems import Problem
from portal.tables.consistency import BACKWARDS, SWAP, Checked
from portal.text import Text
from settlement.deviations.calc import tables

_NOT_A_TIE = Text("«{tie}» is not a tie in service that day.", "«{tie}» no es una interconexión en servicio ese día.")
_NAME_TIE = Text("Name one of: {ties}.", "Indique una de estas: {ties}.")
_NOT_NEIGHBOURS = Text("No tie joins {area} and {neighbour}.", "Ninguna interconexión une {area} y {neighbour}.")
_NAME_NEIGHBOUR = Text("Name an area at the other end of a tie.", "Indique un área al otro lado de una interconexión.")
_LEFT_OUT = Text(
    "The fault in {area} has no row for its neighbour {other} in all of its periods.",
    "La falla en {area} no tiene fila para su vecino {other} en todos sus periodos.",
)
_ADD_ROW = Text(
    "Add it, with that neighbour's substitution price.", "Agréguela con el precio de sustitución del vecino."
)
_OVERLAP = Text("The row repeats periods of an earlier one.", "La fila repite periodos de una anterior.")
_ONE_ROW = Text("Give each period one row.", "Deje una sola fila para cada periodo.")
_NO_DISPATCH = Text(
    "The day has no published 2002 dispatch whose transactions could be cut.",
    "El día no tiene un despacho de 2002 publicado cuyas transacciones recortar.",
)
_REDISPATCH = Text(
    "Leave this file out: under the present rules a fault calls for a redispatch.",
    "Omita este archivo: con las reglas vigentes, una falla requiere un redespacho.",
)
_UNMEASURED = Text("No tie measures link {link}.", "Ninguna interconexión mide el enlace {link}.")
_GIVE_CARRIED = Text("Give what it carried.", "Indique lo que transportó.")


class MeasuredTie(NamedTuple):
    """A tie, with the day's official metered values at both of its ends."""

    code: str
    north_area: str
    south_area: str
    north_km: float
    south_km: float
    border_node: str
    """Its border's node in the 2002 dispatch, such as `FESGU`. Blank if it has none."""
    north: Sequence[tuple[int, str]]
    south: Sequence[tuple[int, str]]
    """Each period's official value at that end, positive north to south, and its source."""


@dataclass(frozen=True)
class Case:
    """The inputs of one day's deviations: the meters, the schedule, the faults and the operator's fee."""

    ties: Sequence[MeasuredTie]
    published: pd.DataFrame = field(default_factory=tables.SCHEDULE.frame)
    """The schedule that the day's run gives. The rows of `schedule` replace its own."""
    schedule: pd.DataFrame = field(default_factory=tables.SCHEDULE.frame)
    severe_faults: pd.DataFrame = field(default_factory=tables.SEVERE_FAULTS.frame)
    transmission_faults: pd.DataFrame = field(default_factory=tables.TRANSMISSION_FAULTS.frame)
    awards: pd.DataFrame = field(default_factory=rtmer.AWARDS.frame)
    prices: pd.DataFrame = field(default_factory=rtmer.PRICES.frame)
    """The awards and prices of a 2002 dispatch. Under other rules both are empty: the run settles its own trades."""
    fee_cents: int = 0

    @property
    def tie_of_link(self) -> Mapping[str, MeasuredTie]:
        """For each link of the 2002 dispatch that ends at a border, the tie that meters it."""
        return {link.name: tie for tie in self.ties for link in LINKS if tie.border_node in (link.north, link.south)}


def by_period(spans: pd.DataFrame) -> pd.DataFrame:
    """Rows with a first and a last period, repeated once for each `period` between them."""
    periods = [range(row.first_period, row.last_period + 1) for row in spans.itertuples()]
    return spans.loc[spans.index.repeat(list(map(len, periods)))].assign(period=[p for span in periods for p in span])


def problems_of(case: Case) -> list[Problem]:
    """What is wrong with the schedule and the faults that EOR uploaded."""
    schedule, codes = Checked(case.schedule, tables.SCHEDULE.name), [tie.code for tie in case.ties]
    schedule.flag(~case.schedule["tie"].isin(codes), "tie", _NOT_A_TIE, _NAME_TIE, ties=", ".join(codes))
    return [*schedule.problems(), *_severe_problems(case), *_transmission_problems(case)]


def _checked_spans(spans: pd.DataFrame, name: str, key: Sequence[str]) -> Checked:
    checked, hours = Checked(spans, name), by_period(spans)
    checked.flag(spans["last_period"] < spans["first_period"], "last_period", BACKWARDS, SWAP)
    repeated = hours.index[hours.duplicated(["period", *key])]
    checked.flag(spans.index.to_series().isin(repeated), "first_period", _OVERLAP, _ONE_ROW)
    return checked


def _severe_problems(case: Case) -> list[Problem]:
    faults, hours = case.severe_faults, by_period(case.severe_faults)
    checked = _checked_spans(faults, tables.SEVERE_FAULTS.name, ["area", "neighbour"])
    pairs = {(tie.north_area, tie.south_area)[::step] for tie in case.ties for step in (1, -1)}
    apart = [pair not in pairs for pair in zip(faults["area"], faults["neighbour"], strict=True)]
    checked.flag(pd.Series(apart, dtype=bool), "neighbour", _NOT_NEIGHBOURS, _NAME_NEIGHBOUR)
    given = set(zip(hours["period"], hours["area"], hours["neighbour"], strict=True))
    for area, other in sorted(pairs):
        lacking = [
            row.Index for row in hours.itertuples() if row.area == area and (row.period, area, other) not in given
        ]
        checked.flag(faults.index.to_series().isin(lacking), "neighbour", _LEFT_OUT, _ADD_ROW, other=other)
    return checked.problems()


def _transmission_problems(case: Case) -> list[Problem]:
    faults = case.transmission_faults
    checked = _checked_spans(faults, tables.TRANSMISSION_FAULTS.name, ["link"])
    if len(faults) and case.awards.empty:
        return [Problem(_NO_DISPATCH, _REDISPATCH, checked.file)]
    unmeasured = faults["available_kw"].isna() & ~faults["link"].isin(list(case.tie_of_link))
    checked.flag(unmeasured, "available_mw", _UNMEASURED, _GIVE_CARRIED)
    return checked.problems()
