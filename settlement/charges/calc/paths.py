"""The lossless flows of MW sent from one node to another, as rights and required energies are."""

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Ints, Mask, Network
from auctions.networks.calc.topology import Topology


def path_flows(topology: Topology, paths: pd.DataFrame, kw: str) -> tuple[Floats, Mask]:
    """The net MW that the paths put on each line, and which paths are connected. The others cause no flow.

    A path is a row with an injection node, a withdrawal node, and its power in the column named by `kw`.
    """
    return sent_flows(topology, *path_ends(topology.network, paths), paths[kw].to_numpy(float))


def path_ends(network: Network, paths: pd.DataFrame) -> tuple[Ints, Ints]:
    return network.positions(paths["injection_node"]), network.positions(paths["withdrawal_node"])


def sent_flows(topology: Topology, sources: Ints, sinks: Ints, kw: Floats) -> tuple[Floats, Mask]:
    """As `path_flows`, for paths whose ends are positions in the network."""
    connected = topology.connected(sources, sinks)
    # Whole kW add up exactly in any order, so the order of the rows cannot move a flow's last digit.
    sent, count = kw * connected, len(topology.network.nodes)
    injections = np.bincount(sources, sent, count) - np.bincount(sinks, sent, count)
    return topology.flows(injections / 1000), connected
