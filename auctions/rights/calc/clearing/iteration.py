"""Clears a month with losses. The rounds come to rest at some optimum, and new starts settle which one by rule."""

import numpy as np

from auctions.networks.calc.network import Floats
from auctions.rights.calc.clearing.model import Model
from auctions.rights.calc.clearing.refinement import refined
from auctions.rights.calc.clearing.rounds import (
    COSTLESS,
    LAST_STEP_MW,
    MAX_ITERATIONS,
    NEXT_TO_NO_FLOW_MW,
    SETTLED_MW,
    MonthOptimum,
    Settled,
    settle,
    usual_price,
)
from auctions.rights.calc.clearing.ties import farthest_flows, share_pro_rata
from portal.problems import RunFailed

__all__ = ["LAST_STEP_MW", "MAX_ITERATIONS", "SETTLED_MW", "MonthOptimum", "iterate"]

_MOST_STARTS = 6
_MOST_SLIDES = 40
_SAME_USD = 1e-4
_SAME_LOSS_MW = 1e-7


def iterate(model: Model) -> MonthOptimum:
    """The month's optimum, with its ties shared. Raises `RunFailed` if the flows and their losses never stand still."""
    at_nodes = np.full(len(model.fixed), usual_price(model))
    first = settle(model, model.existing.flows, at_nodes)
    settled = _most_even(model, _least_lossy(model, _off_the_saddle(model, first)))
    point, expansion = settled.outcome.point, settled.outcome.expansion
    if expansion:
        point, expansion = refined(model, point, expansion, settled.at_nodes, settled.costless)
    point = share_pro_rata(model, settled.solution, point, expansion)
    steps = first.outcome.iterations, first.outcome.first_step_mw, settled.outcome.last_step_mw
    return MonthOptimum(point, model.flows(point, expansion), expansion, *steps)


def _off_the_saddle(model: Model, settled: Settled) -> Settled:
    """Start again from where tied bids would load the lines whose losses earn, and keep the best that gains.

    Behind some limits losses have a negative price. A line there with no flow gains from flow in either direction, but
    not from its first kW, so the rounds can rest on it. Of new optima that are worth the same, the most even is kept.
    """
    network = model.topology.network
    for _ in range(_MOST_STARTS):
        now = settled.outcome
        earns = -network.r * (settled.at_nodes[network.from_node] + settled.at_nodes[network.to_node]) / 2
        if not (earning := earns > COSTLESS * np.abs(network.r)).any():
            break
        loose = earning | settled.costless | (np.abs(now.flows) < NEXT_TO_NO_FLOW_MW)
        ends = farthest_flows(model, settled.solution, now.point, now.expansion, loose, earning)
        promise = np.array([earns @ (flows - now.flows) ** 2 for flows in ends]).round(6)
        starts = [ends[k] for k in np.argsort(-promise, kind="stable")[:_MOST_STARTS] if promise[k] > _SAME_USD]
        found = [again for flows in starts if (again := _again(model, flows, settled))]
        gains = [_change(model, settled, again)[0] for again in found]
        if max(gains, default=0) <= _SAME_USD:
            break
        best = (again for again, gain in zip(found, gains, strict=True) if gain > max(gains) - _SAME_USD)
        settled = max(best, key=lambda again: _fractions(model, again))
    return settled


def _fractions(model: Model, settled: Settled) -> list[float]:
    return sorted((settled.outcome.point[: model.lots.count] / model.lots.mw).round(5).tolist())


def _again(model: Model, flows: Floats, settled: Settled) -> Settled | None:
    """Where the rounds rest from other flows. None if they do not."""
    try:
        return settle(model, flows, settled.at_nodes)
    except RunFailed:
        return None


def _least_lossy(model: Model, settled: Settled) -> Settled:
    """Start again with no flow on the lines whose losses cost nothing, and keep that if it is as good and loses less.

    Near no flow at all, the solver's prices are arbitrary, and can bar the way to the awards that lose least.
    """
    if not (settled.costless.any() and (again := _again(model, settled.outcome.flows * ~settled.costless, settled))):
        return settled
    gained, lost = _change(model, settled, again)
    return again if gained > -_SAME_USD and lost < -_SAME_LOSS_MW else settled


def _change(model: Model, settled: Settled, again: Settled) -> tuple[float, float]:
    """What the second gains in USD, and how many more MW it loses."""
    now, then, losses = settled.outcome, again.outcome, model.topology.network.losses
    return float(model.value @ (then.point - now.point)), float((losses(then.flows) - losses(now.flows)).sum())


def _most_even(model: Model, settled: Settled) -> Settled:
    """Of the optima that lose the same in all, the one that serves tied bids most evenly.

    Where losses cost nothing, one line may lose what another saves. Such optima lie on a curve, so each move towards
    pro rata is settled again. A move that settles where it began, or that gives anything up, ends the search.
    """
    reach, heading = 1.0, np.zeros(len(settled.costless))
    for _ in range(_MOST_SLIDES * bool(settled.costless.any())):
        now = settled.outcome
        even = share_pro_rata(model, settled.solution, now.point, now.expansion, settled.costless)
        slide = (model.flows(even, now.expansion) - now.flows) * settled.costless
        reach, heading = reach / 2 if slide @ heading < 0 else reach, slide
        if reach * np.abs(slide).max() <= SETTLED_MW:
            break
        if not (again := _again(model, now.flows + reach * slide, settled)):
            break
        gained, lost = _change(model, settled, again)
        moved = np.abs((again.outcome.flows - now.flows) * settled.costless).max()
        if moved <= SETTLED_MW or gained < -_SAME_USD or lost > _SAME_LOSS_MW:
            break
        settled = again
    return settled
