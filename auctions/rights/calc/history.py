"""A cleared day's prices as a piece of the history behind minimum prices."""

from datetime import date

import pandas as pd

from auctions.networks.calc.network import line_names
from auctions.rights.calc.inputs import PRICE_HISTORY


def day_history(day: date, prices: pd.DataFrame, constraints: pd.DataFrame, isolated: set[int]) -> pd.DataFrame:
    """A published day's nodal prices, with whether each period was isolated or congested.

    A period is congested when some flow stands at its limit (RMER book III, 8.6.1). Borrowed prices are left out.
    """
    own = prices[prices["borrowed_from"] == ""]
    congested = constraints.loc[constraints["binding"] != "", "period"]
    flags = {"isolated": own["period"].isin(isolated), "congested": own["period"].isin(congested)}
    return own.assign(date=day, **flags)[PRICE_HISTORY.fields]


def isolated_periods(nodes: pd.DataFrame, lines: pd.DataFrame, outages: pd.DataFrame) -> set[int]:
    """The periods in which open ties cut one or more areas off from the rest."""
    area = nodes.set_index("node")["area"]
    ties = lines.assign(start=lines["from_node"].map(area), end=lines["to_node"].map(area)).query("start != end")
    out, names, found = outages[outages["out_of_service"]], line_names(ties), set()
    for period in {p for a, b in zip(out["first_period"], out["last_period"], strict=True) for p in range(a, b + 1)}:
        now = out[(out["first_period"] <= period) & (period <= out["last_period"])]
        closed = ~names.isin([*line_names(now), *line_names(now, reverse=True)])
        if _joined(ties[closed]) != _joined(ties):
            found.add(period)
    return found


def _joined(ties: pd.DataFrame) -> set[frozenset[str]]:
    groups: set[frozenset[str]] = set()
    for ends in zip(ties["start"], ties["end"], strict=True):
        touched = {group for group in groups if group.intersection(ends)}
        groups = groups - touched | {frozenset(ends).union(*touched)}
    return groups
