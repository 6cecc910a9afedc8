"""How much of a node's congestion part each binding limit accounts for."""

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Network, nearest_whole
from auctions.networks.calc.periods import period_grids
from portal.tables.case import DayCase


def parts_by_limit(case: DayCase, period: int, node: str, binding: pd.DataFrame) -> pd.DataFrame:
    """What each binding limit adds to a node's price: `binding`, with its `push` and its `part_cents`.

    The push is the lossless MW that one more MW, brought to the node from its island's reference, adds to the limit in
    the direction that is full. The part is the push times the shadow price. The case needs only its nodes, lines and
    outages.
    """
    network = Network(case.nodes, case.lines)
    topology = period_grids(network, case, [period])[period].topology
    weights = network.limit_weights(network.limits.get_indexer(binding["constraint"]))
    direction = np.where(binding["binding"] == "max", 1, -1)
    effects, place = topology.sensitivities(weights), network.positions([node])[0]
    reference = topology.published_references[topology.island[place]]
    push = np.round(direction * (effects[reference] - effects[place]), 4) + 0.0
    return binding.assign(push=push, part_cents=nearest_whole(push * binding["shadow_price_cents"].to_numpy(float)))
