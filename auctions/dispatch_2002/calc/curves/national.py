"""One country's least-cost dispatch in one hour block, while it wheels power from one end to the other.

Flows are DC flows, and each line loses r·F², borne half by each end. Requiring at least that loss makes the problem
convex, so its cost can only rise faster as more is wheeled; an answer counts only if its losses are the true ones.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from auctions.networks.calc.network import BASE_MVA, Floats, Network, megawatts, totals
from portal.problems import RunFailed
from portal.text import Text

_LEAST_COST = 0.01
"""USD/MWh at which a free unit is dispatched, so that wasting its energy is never as good as saving it."""
_MARGIN_MW = 1e-5
"""Added to each line's limit, so that a flow exactly at it is within the solver's reach."""
_FULL_MW, _WASTE_MW, _GAP_USD = 0.01, 0.1, 0.005

_UNSOLVED = Text(
    "A national dispatch that wheels {mw:g} MW was not solved accurately ({status}).",
    "Un despacho nacional con un porteo de {mw:g} MW no se resolvió con exactitud ({status}).",
)


class NationalHour(NamedTuple):
    """What one hour of a country's dispatch costs and loses, and the lines that are at their limit."""

    cost_usd: float
    losses_mw: float
    full_lines: list[str]
    is_true: bool
    """False if the dispatch keeps to the limits only by losing more than the lines would.

    Its cost is then not valid.
    """


class NationalDispatch:
    """One country's dispatch problem in one hour block, to be solved for each amount wheeled.

    `network` is one island, which holds the nodes of all the `units` and `demand`.
    """

    def __init__(self, network: Network, units: pd.DataFrame, demand: pd.DataFrame, north: str, south: str) -> None:
        self.network, self.prices = network, units["cost_cents"].to_numpy(dtype=float) / 100
        nodes, lines, count = len(network.nodes), len(network.lines), len(units)
        self.demand = totals(network.positions(demand["node"]), megawatts(demand["kw"]), nodes)
        self.crossing = network.transfers(network.positions([north]), network.positions([south])).toarray().ravel()
        self.lossy, rated = np.flatnonzero(network.r > 0), np.flatnonzero(np.isfinite(network.rating))
        siting = sparse.csr_array((np.ones(count), (network.positions(units["node"]), range(count))), (nodes, count))
        # The unknowns, in per unit: outputs, flows, angles but the first, and the square of each lossy line's flow.
        edges = np.cumsum([0, count, lines, nodes - 1, len(self.lossy)])
        every = sparse.eye_array(edges[-1], format="csr")
        self.output, self.flow, angle, self.square = (every[edges[k] : edges[k + 1]] for k in range(4))
        half_losses = abs(network.incidence[self.lossy]).T @ sparse.diags_array(network.r[self.lossy] / 2)
        balance = siting @ self.output - network.incidence.T @ self.flow - half_losses @ self.square
        ohm = sparse.diags_array(network.x) @ self.flow - network.incidence[:, 1:] @ angle
        # F² ≤ S is the cone ‖(S − 1, 2F)‖ ≤ S + 1, three rows for each line.
        in_threes = np.arange(3 * len(self.lossy)).reshape(3, -1).T.ravel()
        cones = -sparse.vstack([self.square, self.square, 2 * self.flow[self.lossy]], format="csr")[in_threes]
        limits = sparse.vstack([self.output, -self.output, self.flow[rated], -self.flow[rated]])
        self.matrix = sparse.csc_matrix(sparse.vstack([balance, ohm, limits, cones]))
        ratings = network.rating[rated] + _MARGIN_MW
        most = np.concatenate([np.zeros(lines), megawatts(units["kw"]), np.zeros(count), ratings, ratings]) / BASE_MVA
        self.bounds: Floats = np.concatenate([most, np.tile([1.0, -1.0, 0.0], len(self.lossy))])
        self.cost: Floats = self.output.T @ np.maximum(self.prices, _LEAST_COST)
        self.equalities, self.inequalities = nodes + lines, limits.shape[0]

    def wheeling(self, southward_mw: float) -> NationalHour | None:
        """The least-cost dispatch while the country carries this much from north to south. A negative flow goes north.

        None if it cannot serve its demand and carry this too.
        """
        import clarabel

        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
        settings.tol_gap_rel = settings.tol_gap_abs = settings.tol_feas = 1e-9
        cones = [clarabel.ZeroConeT(self.equalities), clarabel.NonnegativeConeT(self.inequalities)]
        cones += [clarabel.SecondOrderConeT(3)] * len(self.lossy)
        bounds = np.concatenate([(self.demand - southward_mw * self.crossing) / BASE_MVA, self.bounds])
        flat = sparse.csc_matrix((len(self.cost), len(self.cost)))
        found = clarabel.DefaultSolver(flat, self.cost, self.matrix, bounds, cones, settings).solve()
        if "PrimalInfeasible" in (status := str(found.status)):
            return None
        gap = abs(found.obj_val - found.obj_val_dual) * BASE_MVA
        if not (gap < _GAP_USD and max(found.r_prim, found.r_dual) < 1e-7):
            raise RunFailed([_UNSOLVED.format(mw=abs(southward_mw), status=status)])
        x = np.array(found.x) * BASE_MVA
        flows, outputs = self.flow @ x, self.output @ x
        losses = self.network.losses(flows)[self.lossy].sum()
        full = self.network.lines[np.abs(flows) > self.network.rating - _FULL_MW].tolist()
        is_true = outputs.sum() - self.demand.sum() - losses < _WASTE_MW
        return NationalHour(float(self.prices @ outputs), float(losses), full, bool(is_true))
