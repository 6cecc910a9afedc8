"""Compare `istmo network` with independent readers of PSS/E files (`pip install pypowsybl powerio`).

    python -m benchmarks.psse_crosscheck [FILE.raw ...]

Each program reads the file by itself. PowSyBl solves a DC power flow on what it read, and this script solves one on
our tables, with the turns ratios ignored and then applied. Equal flows on every line and winding mean the same
topology, statuses, reactances, generation and demand. Resistances are compared directly.
PowSyBl does not read version 34, so there the branches and injections are compared with those that powerio reads.
With no files it takes the tests' invented network, in every version and convention. Exits 1 if anything differs.
"""

import sys
import tempfile
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import powerio
import pypowsybl
from scipy import sparse
from scipy.sparse.linalg import spsolve

from auctions.networks.calc.psse.convert import ImportedNetwork, import_network
from tests.networks.raw import three_countries

TOLERANCE_MW = 0.01


def their_flows(path: Path, ratios: bool) -> tuple[Any, dict[tuple[str, str, str], float]]:
    """The flow out of the first bus of each branch in the main island, by that bus, the other node and the circuit."""
    grid = pypowsybl.network.load(str(path), {"psse.import.ignore-base-voltage": "false"})
    # The market's model has no phase shifters.
    steps = grid.get_phase_tap_changer_steps()
    steps = steps[steps.index.get_level_values("id").isin(grid.get_2_windings_transformers().index)]
    if len(steps):
        grid.update_phase_tap_changer_steps(steps[["alpha"]] * 0)
    settings = pypowsybl.loadflow.Parameters(distributed_slack=False, dc_use_transformer_ratio=ratios)
    pypowsybl.loadflow.run_dc(grid, settings)
    flows = {}
    for table in (grid.get_lines(), grid.get_2_windings_transformers()):
        for code, row in table[table["connected1"] & table["connected2"]].iterrows():
            _, one, other, circuit = code.split("-", 3)
            flows[one, other, circuit.strip().upper()] = row["p1"]
    for code, row in grid.get_3_windings_transformers().iterrows():
        _, *buses, circuit = code.split("-", 4)
        circuit = circuit.strip().upper()
        star = "_".join([*sorted(buses, key=int), circuit])
        flows |= {(bus, star, circuit): row[f"p{k}"] for k, bus in enumerate(buses, 1) if row[f"connected{k}"]}
    return grid, flows


def largest_gap(ours: ImportedNetwork, theirs: dict[tuple[str, str, str], float]) -> float:
    """In MW. Their slack is the one node at which their flows do not balance our injections."""
    lines, nodes = ours.lines, pd.Index(ours.nodes["node"])
    keys = list(zip(lines["from_node"], lines["to_node"], lines["circuit"], strict=True))
    if set(keys) != set(theirs):
        return np.inf
    expected = np.array([theirs[key] for key in keys])
    ends = np.concatenate([nodes.get_indexer(lines["from_node"]), nodes.get_indexer(lines["to_node"])])
    signs, count = np.repeat([1.0, -1.0], len(lines)), len(lines)
    incidence = sparse.csr_array((signs, (np.tile(np.arange(count), 2), ends)), shape=(count, len(nodes)))
    snapshot = ours.national[ours.national["period"] == 0].set_index("node")
    injection = (snapshot["generation_kw"] - snapshot["demand_kw"]).reindex(nodes, fill_value=0).to_numpy() / 1000
    weighted = sparse.diags_array(1 / lines["x_pu"].to_numpy()) @ incidence
    _, island = sparse.csgraph.connected_components(abs(incidence.T @ incidence))
    main = island == np.bincount(island).argmax()
    slack = np.where(main, np.abs(incidence.T @ np.nan_to_num(expected) - injection), -1).argmax()
    free = np.flatnonzero(main & (np.arange(len(nodes)) != slack))
    angles = np.zeros(len(nodes))
    angles[free] = spsolve((incidence.T @ weighted).tocsc()[free][:, free], injection[free])
    return float(np.abs(weighted @ angles - expected)[main[ends[:count]]].max())


def resistance_gap(ours: ImportedNetwork, grid: Any) -> float:
    """In per unit, over the lines and the two-winding transformers."""
    grid.per_unit = True
    theirs = {}
    for table in (grid.get_lines(), grid.get_2_windings_transformers()):
        for code, row in table.iterrows():
            _, one, other, circuit = code.split("-", 3)
            theirs[one, other, circuit.strip().upper()] = row["r"] / row["x"]
    lines = ours.lines.set_index(["from_node", "to_node", "circuit"])
    return max((abs(r - max(0, theirs[k] * x)) for k, r, x, _ in lines.itertuples() if k in theirs), default=0.0)


def compare_records(path: Path, ours: ImportedNetwork) -> bool:
    """Lines and two-winding transformers by their ends, impedance and rating, and each bus's net injection."""
    grid = powerio.parse(str(path)).value
    theirs = [
        (str(b["from_id"]), str(b["to_id"]), round(b["r"], 9), round(b["x"], 9), round(b["rate_a"] * 1000))
        for b in grid.branches
        if b["in_service"]
    ]
    lines = ours.lines[~ours.lines["to_node"].str.contains("_")].fillna({"limit_kw": 0})
    mine = [(one, other, round(r, 9), round(x, 9), kw) for one, other, _, r, x, kw in lines.itertuples(index=False)]
    powers = [(str(g["bus"]), g["pg"]) for g in grid.generators if g["in_service"]]
    powers += [(str(load["bus"]), -load["p"]) for load in grid.loads if load["in_service"]]
    expected = pd.DataFrame(powers, columns=["node", "mw"]).groupby("node")["mw"].sum()
    snapshot = ours.national[ours.national["period"] == 0].set_index("node")
    gap = ((snapshot["generation_kw"] - snapshot["demand_kw"]) / 1000).sub(expected, fill_value=0).abs().max()
    agree = sorted(mine) == sorted(theirs) and gap < TOLERANCE_MW
    verdict = "agrees" if agree else "DIFFERS"
    print(f"{path.name}: {verdict} with powerio on {len(mine)} branches; injections within {gap:.4f} MW")
    return agree


def compare(path: Path) -> bool:
    if (ours := import_network(path.read_bytes(), path.name)).version == 34:
        return compare_records(path, ours)
    gaps = []
    for ratios in (True, False):
        ours = import_network(path.read_bytes(), path.name, ratios=ratios)
        grid, flows = their_flows(path, ratios)
        gaps.append(largest_gap(ours, flows))
    resistance = resistance_gap(ours, grid)
    agree = max(gaps) < TOLERANCE_MW and resistance < 1e-8
    print(
        f"{path.name}: {'agrees' if agree else 'DIFFERS'} with PowSyBl on {len(ours.lines)} lines; "
        f"flows within {gaps[1]:.4f} MW, or {gaps[0]:.4f} with ratios; resistances within {resistance:.0e} pu"
    )
    return agree


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(name) for name in sys.argv[1:]]
        for version, cw, cz in () if paths else product(range(32, 36), (1, 2, 3), (1, 2, 3)):
            paths.append(Path(folder, f"v{version}-cw{cw}-cz{cz}.raw"))
            paths[-1].write_bytes(three_countries(version, cw, cz).content())
        return 0 if all([compare(path) for path in paths]) else 1  # noqa: C419


if __name__ == "__main__":
    sys.exit(main())
