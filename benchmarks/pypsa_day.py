"""The yardstick of `day.py`: a day's dispatch in PyPSA with HiGHS, with each line's loss in three tangent pieces.

It takes a clean case with no outages, in which no contract is reduced and each offer block stays at one node all day.
It writes prices, flows and awards. It does not check its input, reduce contracts or settle.

    python benchmarks/pypsa_day.py CASE --out DIR
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from scipy import sparse
from scipy.sparse.linalg import splu

from portal.market import BORDERS, TOTALS

BASE_MVA = 100
UNLIMITED_MW = 1000
"""PyPSA spreads its tangents over a line's rating, so every line needs one."""
TEXT = dict.fromkeys(("node", "from_node", "to_node", "circuit", "injection_node", "withdrawal_node", "block"), str)


def read(case: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(case / f"{name}.csv", dtype=TEXT | {"contract": str})


def by_period(network: pypsa.Network, rows: pd.DataFrame, columns: str, values: str) -> pd.DataFrame:
    return rows.groupby(["period", columns])[values].sum().unstack(fill_value=0).reindex(network.snapshots).fillna(0)


def national_demand(network: pypsa.Network, national: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """Net demand by node, with generation scaled to each area's demand, less the losses that the country covers."""
    totals = national.groupby(["period", national["node"].map(areas)])[["generation_mw", "demand_mw"]].transform("sum")
    net = national["demand_mw"] - national["generation_mw"] * totals["demand_mw"] / totals["generation_mw"]
    demand = by_period(network, national.assign(net=net), "node", "net").reindex(columns=areas.index, fill_value=0)
    lines, count = network.lines, len(network.lines)
    ends = areas.index.get_indexer(pd.concat([lines["bus0"], lines["bus1"]]))
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), ends)))
    to_flows = (sparse.diags_array(1 / lines["x"].to_numpy()) @ incidence)[:, 1:]
    flows = to_flows @ splu(sparse.csc_array(incidence[:, 1:].T @ to_flows)).solve(-demand.to_numpy().T[1:])
    return demand - (flows.T**2 * lines["r"].to_numpy()) @ abs(incidence) / 2


def add_offers(network: pypsa.Network, offers: pd.DataFrame, contracts: pd.DataFrame) -> None:
    """A generator for each injection block, one of negative sign for each withdrawal, and a link for each bid."""
    cost = offers["price"].where(offers["side"] == "injection", -offers["price"])
    offers = offers.assign(name=offers["offer"] + "/" + offers["block"], cost=cost)
    for is_bid, rows in offers.groupby(offers["side"] == "transmission"):
        sizes, costs = (by_period(network, rows, "name", values) for values in ("mw", "cost"))
        blocks = rows.drop_duplicates("name").set_index("name").loc[sizes.columns]
        terms = {"p_nom": 1, "p_max_pu": sizes, "marginal_cost": costs}
        if is_bid:
            sinks = blocks["contract"].map(contracts["withdrawal_node"])
            network.add("Link", blocks.index, bus0=sinks, bus1=blocks["node"], **terms)
        else:
            sign = np.where(blocks["side"] == "injection", 1, -1)
            network.add("Generator", blocks.index, bus=blocks["node"], sign=sign, **terms)


def add_transfer_limits(network: pypsa.Network, limits: pd.DataFrame, areas: pd.Series) -> None:
    start, end = network.lines["bus0"].map(areas), network.lines["bus1"].map(areas)
    for name, rows in limits.groupby("constraint"):
        if name in BORDERS:
            signs = 1 * (start + end == name) - (end + start == name)
        else:
            signs = (1 * (end == TOTALS[name]) - (start == TOTALS[name])) * (-1 if name.startswith("EXP") else 1)
        signs = xr.DataArray(signs[signs != 0].rename_axis("name"))
        flow = (network.model["Line-s"].sel(name=signs["name"]) * signs).sum("name")
        bounds = rows.set_index("period").reindex(network.snapshots)
        network.model.add_constraints(flow >= xr.DataArray(bounds["min_mw"]), name=f"{name} least")
        network.model.add_constraints(flow <= xr.DataArray(bounds["max_mw"]), name=f"{name} most")


def dispatch(case: Path) -> pypsa.Network:
    areas, lines, offers = read(case, "nodes").set_index("node")["area"], read(case, "lines"), read(case, "offers")
    contracts, declarations = read(case, "contracts").set_index("contract"), read(case, "declarations")
    lines = lines.set_index(lines["from_node"] + "-" + lines["to_node"] + "-" + lines["circuit"])
    network = pypsa.Network()
    network.set_snapshots(np.unique(offers["period"]))
    network.add("Bus", areas.index)
    impedances = {"r": lines["r_pu"] / BASE_MVA, "x": lines["x_pu"] / BASE_MVA}
    ratings = lines["limit_mw"].fillna(UNLIMITED_MW)
    network.add("Line", lines.index, bus0=lines["from_node"], bus1=lines["to_node"], s_nom=ratings, **impedances)
    declarations["node"] = declarations["contract"].map(contracts["withdrawal_node"])
    required = by_period(network, declarations, "node", "required_mw").reindex(columns=areas.index, fill_value=0)
    demand = national_demand(network, read(case, "national"), areas) + required
    network.add("Load", areas.index, bus=areas.index, p_set=demand)
    add_offers(network, offers, contracts)
    status = network.optimize(
        solver_name="highs",
        transmission_losses={"mode": "tangents", "segments": 3},
        extra_functionality=lambda *_: add_transfer_limits(network, read(case, "limits"), areas),
        include_objective_constant=False,
        io_api="direct",
    )
    if status[1] != "optimal":
        raise SystemExit(f"PyPSA found no optimum: {status}")
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    options = parser.parse_args()
    network = dispatch(options.case)
    options.out.mkdir(parents=True, exist_ok=True)
    for name, column, value, frame in (
        ("prices", "node", "price", network.buses_t.marginal_price),
        ("flows", "line", "flow_mw", network.lines_t.p0),
        ("awards", "block", "mw", pd.concat([network.generators_t.p, network.links_t.p0], axis=1)),
    ):
        frame.stack().rename_axis(["period", column]).rename(value).round(3).to_csv(options.out / f"{name}.csv")


if __name__ == "__main__":
    main()
