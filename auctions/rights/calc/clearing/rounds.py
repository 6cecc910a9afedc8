"""The rounds of the Taylor iteration of RMER book III, D4.1.1.

Each round solves with the losses linearised at some flows, moves those by at most s on any lossy line, and linearises
again.

With quadratic losses the optimum need not be a vertex, and plain repetition would hop between vertices for ever. So
each solve is also charged for the term that the expansion drops, r·ΔF², at the last prices. That makes it a Newton
step. The charge vanishes with ΔF, so it does not alter where the iteration ends.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from auctions.networks.calc.network import BASE_MVA, Floats, Mask
from auctions.rights.calc.clearing.blend import best_blend
from auctions.rights.calc.clearing.model import LEAST_PRICE, Model
from auctions.rights.calc.clearing.taylor import Expansion
from auctions.rights.calc.clearing.ties import lose_least
from auctions.solver import NoOptimum, Solution
from portal.problems import RunFailed
from portal.text import Text

MAX_ITERATIONS = 200
PATIENCE = 40
SETTLED_MW = 2e-5
LAST_STEP_MW = 0.001
NEXT_TO_NO_LOSS_MW = 1e-4
NEXT_TO_NO_FLOW_MW = 0.005
COSTLESS = 1e-4
"""USD per MW. Losses that are priced below this cost nothing."""

_UNSETTLED = Text(
    "The losses did not settle in {count} iterations; the last step was {step:.6f} MW.",
    "Las pérdidas no convergieron en {count} iteraciones; el último paso fue de {step:.6f} MW.",
)


@dataclass(frozen=True)
class MonthOptimum:
    """A month's optimum: the value of each of `Model`'s variables, the line flows, and how the iteration went."""

    point: Floats
    flows: Floats
    expansion: Expansion | None = None
    iterations: int = 1
    first_step_mw: float | None = None
    last_step_mw: float | None = None


class Settled(NamedTuple):
    """Where the iteration came to rest, before any tie is shared."""

    outcome: MonthOptimum
    solution: Solution
    at_nodes: Floats
    costless: Mask


def usual_price(model: Model) -> float:
    return float(np.median(np.abs(model.value[: model.lots.count]))) or LEAST_PRICE


def settle(model: Model, flows: Floats, at_nodes: Floats) -> Settled:
    """Repeat the solve, from these flows and prices of losses, until the flows stand still."""
    heading, usual = np.zeros(len(flows)), usual_price(model)
    step = first_step = float(model.lots.mw.sum())
    loses = model.topology.network.r != 0  # Elsewhere the expansion is exact, and tied flows may hop freely.
    calmest = np.inf, flows
    for count in range(1, MAX_ITERATIONS + 1):
        if count == PATIENCE + 1:
            flows = calmest[1] * (np.abs(calmest[1]) > NEXT_TO_NO_FLOW_MW)
        expansion, curvature = Expansion(model.topology, flows), _curvature(model, at_nodes, usual, count)
        try:
            point, solution, at_nodes = _newton_point(model, expansion, curvature)
        except NoOptimum:
            # Round the existing rights' own flows, awarding nothing is always feasible.
            flows = (flows + model.existing.flows) / 2
            continue
        reached = model.flows(point, expansion)
        largest = np.abs(change := (reached - flows) * loses).max(initial=0)
        if largest <= SETTLED_MW and step <= LAST_STEP_MW:
            outcome = MonthOptimum(point, reached, expansion, count, first_step, step)
            # Past `PATIENCE` every line bears a least price, which must not hide those whose losses cost nothing.
            own = _curvature(model, at_nodes, usual, 0) if count > PATIENCE else curvature
            return Settled(outcome, solution, at_nodes, loses & (own == 0))
        calmest = (largest, flows) if largest < calmest[0] else calmest
        moved = min(largest, step)
        flows = flows + change * (moved / largest if largest else 0)
        step = min(first_step, max(moved * (0.5 if change @ heading < 0 and count > 8 else 4), SETTLED_MW))
        heading = change
        if (stuck := _stuck_at_zero(model, expansion, reached)).any():
            flows, step, at_nodes = np.where(stuck, 0, flows), first_step, np.full(len(at_nodes), usual)
    raise RunFailed([_UNSETTLED.format(count=MAX_ITERATIONS, step=step)])


def _stuck_at_zero(model: Model, expansion: Expansion, flows: Floats) -> Mask:
    """The lines of each island in which a counterflow is cancelling every lossy flow, and cannot go on to reverse it.

    Linearised losses reach zero when the flows are halved, and nobody can supply less than nothing. Each round would
    halve them again, and double a negative price of losses that no bid explains. Round no flow there is no such floor.
    """
    network = model.topology.network
    island = model.topology.island[network.from_node]
    before, after = np.bincount(island, network.losses(expansion.around)), np.bincount(island, expansion.losses(flows))
    return ((before > 0) & (before < NEXT_TO_NO_LOSS_MW) & (after < before / 1000))[island]


def _curvature(model: Model, at_nodes: Floats, usual: float, count: int) -> Floats:
    """Twice what each line is charged for ΔF², from the price of losses at its ends.

    Where losses earn, a token price keeps tied flows from hopping.

    Past `PATIENCE`, what still moves is the solver's noise on lines whose losses cost next to nothing. Every line then
    gets a least price, which doubles each time until the flows stand still.
    """
    network = model.topology.network
    price = (at_nodes[network.from_node] + at_nodes[network.to_node]) / 2
    price = np.where(price > 0, price, 1e-5 * usual) * (np.abs(price) > COSTLESS)
    if count > PATIENCE:
        price = price.clip(min=usual * min(1, 1e-5 * 2 ** (count - PATIENCE)))
    return 2 * np.abs(network.r) / BASE_MVA * price


def _newton_point(model: Model, expansion: Expansion, curvature: Floats) -> tuple[Floats, Solution, Floats]:
    """The best awards under this expansion, their prices, and what one more MW of losses would cost at each node."""
    root = np.sqrt(curvature)

    def strain(point: Floats) -> Floats:
        return root * (model.flows(point, expansion) - expansion.around)

    def slope(strained: Floats) -> Floats:
        return model.takes @ expansion.weighted_flows(root * strained)[0]

    program = model.programme(expansion)
    solution = model.solve(program, expansion)
    while True:
        point, solution = best_blend(program, model.value, solution, strain, slope)
        if not model.add_broken(program, point, expansion):
            break
        solution = model.solve(program, expansion)
    of_islands, of_limits = np.split(solution.row_prices[len(model.own.upper) :], [len(model.islands)])
    net = model.active >= model.limits.first_net
    at_nodes = model.nodal_prices(model.active[net], of_limits[net], of_islands, expansion)
    if (costless := (curvature == 0) & (model.topology.network.r != 0)).any():
        point = lose_least(model, solution, point, expansion, costless)
    return point, solution, at_nodes
