"""National flows so far beyond a limit that a schedule, a rating or a limit is probably wrong."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import Network
from auctions.networks.calc.periods import period_grids
from portal.problems import Problem
from portal.tables.case import DayCase
from portal.text import Text

FAR_TIMES, FAR_MW = 1.5, 25
"""A flow is far beyond its limit if it passes it both by this factor and by this much."""
_SHOWN = 5

_FAR = Text(
    "The national schedules alone put {flow:.0f} MW on {name} in period {period}, against a limit of {limit:.0f} MW.",
    "Los predespachos nacionales por sí solos llevan {flow:.0f} MW por {name} en el periodo {period}, "
    "frente a un límite de {limit:.0f} MW.",
)
_OTHERS = Text(
    "{count} more limits are passed as far. The warnings list them.",
    "Otros {count} límites se exceden de igual modo. Las advertencias los enumeran.",
)
_REMEDY = Text(
    "Check the schedules, outages and limits of that period, file the correction and run the day again.",
    "Revise los predespachos, las indisponibilidades y los límites de ese periodo, presente la corrección "
    "y ejecute el día de nuevo.",
)


def overloads(case: DayCase, periods: Collection[int]) -> list[Problem]:
    """A flag for each limit that the national schedules alone pass by far, in its worst period and the worst first.

    Five are named, and the rest counted. The run itself widens the limit to the flow.
    """
    if not periods:
        return []
    network = Network(case.nodes, case.lines)
    loaded, bare = (period_grids(network, one, periods) for one in (case, replace(case, national=case.national[:0])))
    found = []
    for period, grid in loaded.items():
        flows = network.limit_flows(grid.national)
        limits, sizes = np.abs(np.where(flows > 0, bare[period].upper, bare[period].lower)), np.abs(flows)
        far = np.flatnonzero((sizes > FAR_TIMES * limits) & (sizes > limits + FAR_MW))
        found += [(limits[k] - sizes[k], period, network.limits[k], sizes[k], limits[k]) for k in far]
    worst: dict[str, Text] = {}
    for _, period, name, flow, limit in sorted(found):
        worst.setdefault(name, _FAR.format(flow=flow, name=name, period=period, limit=limit))
    causes = list(worst.values())[:_SHOWN] + [_OTHERS.format(count=len(worst) - _SHOWN)] * (len(worst) > _SHOWN)
    return [Problem(cause, _REMEDY) for cause in causes]
