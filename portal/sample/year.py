"""An invented year on the backbone network: its episodes, its everyday restrictions, and each day's case.

A day depends only on its date, so every year has the same episodes.
"""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from portal.rulesets import rule_set
from portal.sample import offers, seasons
from portal.sample.backbone import TRADING_NODES, backbone_lines, backbone_nodes
from portal.sample.grid import national_schedules
from portal.sample.incidents import LimitCut, Outage, limits_under, outages_of
from portal.tables.case import DayCase

_ALL_DAY = range(24)


class Episode(NamedTuple):
    """Incidents that last some days, whose first and last are given as month and day."""

    first: tuple[int, int]
    last: tuple[int, int]
    cut: LimitCut
    outages: tuple[Outage, ...] = ()

    def days_in(self, year: int) -> tuple[date, date]:
        return date(year, *self.first), date(year, *self.last)


ZERO_IMPORT = Episode(
    (2, 17), (2, 19), LimitCut("IMP_TOT_SAL", _ALL_DAY, 0, "ELS", "Importación nula por riesgo de colapso de voltaje")
)
DROUGHT = Episode((5, 20), (6, 28), LimitCut("NICCRI", range(16, 22), -25, "CRI", "Reserva de embalses por la sequía"))
TIE_OUTAGE = Episode(
    (9, 8),
    (9, 17),
    LimitCut("NICCRI", _ALL_DAY, -20, "NIC", "Torres de la línea Amayo–Liberia derribadas por un huracán"),
    (Outage("4750", "50000", _ALL_DAY),),
)
EPISODES = (ZERO_IMPORT, DROUGHT, TIE_OUTAGE)

# Each with its chance on a day, and what the driest day adds to that chance and the wettest takes away.
_EVERYDAY = (
    (LimitCut("IMP_TOT_SAL", range(0, 6), 55, "ELS", "Generación mínima por control de tensión"), 0.24, -0.12),
    (LimitCut("IMP_TOT_SAL", range(10, 14), 70, "ELS", "Reserva para la generación solar"), 0.10, 0.09),
    (LimitCut("IMP_TOT_HON", range(17, 22), 25, "HON", "Bajo voltaje en la zona norte"), 0.15, 0.10),
    (LimitCut("IMP_TOT_NIC", range(17, 21), 45, "NIC", "Reserva rodante insuficiente"), 0.16, 0.04),
    (LimitCut("NICCRI", range(9, 15), -40, "NIC", "Sobrecarga de la red de 138 kV"), 0.09, -0.06),
    (LimitCut("CRIPAN", range(5, 10), -22, "CRI", "Mantenimiento de un reactor"), 0.07, 0),
    (LimitCut("IMP_TOT_PAN", range(12, 17), -20, "PAN", "Esquema de disparo fuera de servicio"), 0.07, -0.03),
    (LimitCut("EXP_TOT_GUA_NS", range(18, 21), 70, "GUA", "Oscilaciones con la interconexión del norte"), 0.05, 0),
)


def incidents_of(day: date) -> list[LimitCut | Outage]:
    """An episode's incidents if the day is in one; and some everyday ones, on other limits."""
    random, lasting = np.random.default_rng([1, day.toordinal()]), list[LimitCut | Outage]()
    for episode in EPISODES:
        if episode.first <= (day.month, day.day) <= episode.last:
            lasting += [episode.cut, *episode.outages]
    taken = {event.constraint for event in lasting if isinstance(event, LimitCut)}
    return lasting + [
        cut._replace(mw=round(cut.mw * random.uniform(0.7, 1.2)))
        for cut, chance, when_dry in _EVERYDAY
        if random.random() < chance + when_dry * seasons.dryness(day) and cut.constraint not in taken
    ]


def month_of_business(month: date, rights: pd.DataFrame, contracts: pd.DataFrame) -> DayCase:
    """What stands all month: national schedules, and the contracts' declarations with their offers."""
    random, nodes = np.random.default_rng([2, month.toordinal()]), backbone_nodes()
    costs = offers.in_season(offers.marginal_costs(random), month.replace(day=15))
    areas = dict(zip(nodes["node"], nodes["area"], strict=True))
    declarations, blocks = offers.contract_business(contracts, rights, areas, costs, random)
    return DayCase(
        month,
        rule_set(month),
        nodes=nodes,
        lines=backbone_lines(),
        national=national_schedules(nodes, random),
        rights=rights,
        contracts=contracts,
        declarations=declarations,
        offers=blocks,
    )


def day_in(business: DayCase, day: date) -> DayCase:
    """A day of a `month_of_business`, with its own opportunity offers, limits and outages."""
    random, events = np.random.default_rng([3, day.toordinal()]), incidents_of(day)
    blocks = offers.opportunity_offers(offers.in_season(offers.marginal_costs(random), day), random, TRADING_NODES)
    return replace(
        business,
        date=day,
        offers=pd.concat([business.offers, blocks], ignore_index=True),
        limits=limits_under(events),
        outages=outages_of(events),
    )
