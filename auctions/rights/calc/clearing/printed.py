"""Formula (4.1) as it is printed (RMER, book III, D4.2.1), for a case that sets `group_limits_as_printed`.

By default Istmo takes the positive part of a right's flow over a whole transfer limit, and the text takes it tie by
tie. Clearing both ways shows what that departure is worth.
"""

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Mask, Network
from auctions.rights.calc.inputs import FIRM
from portal.market import AREAS, TOTALS, TRANSFER_LIMITS
from portal.rulesets import RuleSet


def limits_in_call(network: Network, bids: pd.DataFrame, rules: RuleSet) -> Mask:
    """Which of the twelve maximums, and of the twelve minimums, (4.1) applies to.

    The amendment leaves out an area's total import where no bid for a firm right withdraws, and its total export where
    none injects.
    """
    applies = np.ones((2, len(TRANSFER_LIMITS)), dtype=bool)
    if rules.drops_idle_totals:
        firm = bids[bids["kind"] == FIRM]
        sinks, sources = (network.area[network.positions(firm[end])] for end in ("withdrawal_node", "injection_node"))
        for name, area in TOTALS.items():
            imports, exports = AREAS.index(area) in sinks, AREAS.index(area) in sources
            applies[:, TRANSFER_LIMITS.index(name)] = (
                (exports, imports) if name.startswith("EXP") else (imports, exports)
            )
    return applies


def tie_by_tie(network: Network, line_flows: Floats, applies: Mask) -> Floats:
    """What one MW of each right takes of each transfer limit's maximum, and of its minimum: 2 by 12 by rights.

    The positive part is taken on each tie. So a right that only crosses an area is an import there, and an export.
    """
    signs = network.transfer_signs.toarray()
    ties = np.flatnonzero(signs.any(axis=0))
    on_ties = signs[:, ties, None] * line_flows[ties]
    return np.array([on_ties.clip(min=0).sum(axis=1), (-on_ties).clip(min=0).sum(axis=1)]) * applies[:, :, None]
