"""Trial dispatches, which measure by how much contracts overfill a limit or an island's balance.

Left to itself, the optimum would move many MW of generation to carry a few more kW, through losses or a distant loop,
and that would set its prices. To see what fits without such moves, one row at a time is not enforced. The blocks that
really relieve it stay where they relieve it most, and its flow pays a *toll*: what puts the dearest of them in merit.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.predispatch.calc.optimum.effects import LEAST_EFFECT, Effects, at_margin, effects_on, multipliers
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum, Programme
from auctions.predispatch.calc.optimum.search import BALANCE_WEIGHT, Search
from auctions.predispatch.calc.optimum.support import AT_BOUND

_SPARE = 10_000.0
"""MW that an island whose balance is not enforced can take or give, at its toll."""
_CENT = 0.01
_TOLL_ROUNDS = 4


class Overfilled(NamedTuple):
    """Some rows, the MW by which each is missed, and the most that the regional market's losses put on each."""

    rows: Ints
    signs: Floats
    excess: Floats
    effects: Effects
    losses: Floats


class Trial:
    """`start` is an optimum of the programme's variables. Those that are `yielding` are never counted on for room."""

    def __init__(self, programme: Programme, start: Optimum, yielding: Mask, penalty: float) -> None:
        programme, grid = programme.leaning(), programme.grid
        self.point, self.steps = start, 0
        """The last dispatch in which every row was enforced, up to the penalty."""
        self.lower, self.upper = grid.lower.copy(), grid.upper.copy()
        self.lower[programme.held] = self.upper[programme.held] = programme.known_flows[programme.held]
        self._programme, self._yielding, self.penalty = programme, yielding, penalty
        self._market, self._islands = programme, len(grid.topology.references)

    def send(self, sent: Floats) -> None:
        """Dispatch the offers round `sent`, the MW of the variables that do not choose."""
        self._programme = replace(self._market, demand=-self._market.injections(sent))
        self.point = self._solved(self._programme, self.point)

    def missed(self) -> Overfilled | None:
        """The rows that no move can meet."""
        prices = multipliers(self.point)
        prices[: self._islands] /= BALANCE_WEIGHT
        rows = np.flatnonzero(np.abs(prices) > self.penalty * (1 - 1e-6))
        return self._measured(self.point, rows, np.sign(prices[rows])) if len(rows) else None

    def without_slight_moves(self, row: int, whatever_the_margin: bool = False) -> Overfilled | None:
        """How far a row that is met would be missed, if only moves with a real effect made room on it.

        None if such a move is still to be had, since the row's price is then that move's.
        """
        rows, point, programme = np.array([row]), self.point, self._programme
        sign, toll, fixed = np.sign(multipliers(point)[rows]), abs(multipliers(point)[row]), np.zeros(len(point.x))
        found, x = self._measured(point, rows, sign), point.x
        if row < self._islands and (found.effects.lossless[programme.grid.topology.island == row] * sign < 0.99).any():
            return None  # A limit round the island's reference gives it its price.
        for number in range(_TOLL_ROUNDS):
            effect = programme.earnings(found.effects.lossless)[:, 0]
            way = np.sign(effect) * ((np.abs(effect) >= LEAST_EFFECT) & (programme.size > 0) & ~self._yielding)
            unused = (way > 0) & (x < programme.size - AT_BOUND) | (way < 0) & (x > AT_BOUND)
            if not number and not whatever_the_margin and (unused.any() or found.effects.unanswered[0] >= LEAST_EFFECT):
                return None
            pace = np.maximum(way * programme.earnings(found.effects.real)[:, 0], LEAST_EFFECT / 2)
            needed = (way * (programme.cost - programme.earnings(point.prices)) / pace)[way != 0]
            before, toll = toll, min(max(toll + needed.max(initial=-np.inf), 0) + _CENT, self.penalty)
            if number and (abs(toll - before) <= 0.02 * before + 2 * _CENT or unused.any()):
                break
            fixed = np.logical_or(fixed, (way != 0) & ~unused)
            point = self._tolled(row, sign[0] * toll, fixed, replace(point, x=x))
            x, found = point.x[: len(x)] + x * fixed, self._measured(point, rows, sign)
        return found

    def _tolled(self, row: int, toll: float, fixed: Mask, start: Optimum) -> Optimum:
        """An island's balance gives way through one more variable, at its reference."""
        programme, grid = self._programme, self._programme.grid
        free = replace(programme, demand=-programme.injections(start.x * fixed), size=programme.size * ~fixed)
        if row < self._islands:
            node = grid.topology.references[row]
            free.demand[node] += _SPARE
            spare = {"source": node, "sink": NOWHERE, "cost": toll, "size": 2 * _SPARE}
            longer: dict[str, Any] = {name: np.append(getattr(free, name), value) for name, value in spare.items()}
            free = replace(free, **longer)
            return self._solved(free, replace(start, x=np.append(start.x, _SPARE)))
        own = np.arange(len(self.lower)) == row - self._islands
        unbounded = replace(grid, lower=np.where(own, -np.inf, self.lower), upper=np.where(own, np.inf, self.upper))
        return self._solved(replace(free, grid=unbounded, held=free.held[:0], tolls=toll * own), start)

    def _solved(self, programme: Programme, start: Optimum) -> Optimum:
        """A trial publishes nothing, so one that does not converge still serves."""
        search = Search(programme, start)
        search.converge(self.penalty, may_miss=True)
        self.steps += search.steps
        return search.optimum()

    def _measured(self, point: Optimum, rows: Ints, signs: Floats) -> Overfilled:
        grid, count = self._programme.grid, len(self._yielding)
        spare = len(point.x) > count
        answering = at_margin(point) & np.append(~self._yielding, np.zeros(int(spare), dtype=bool))
        effects = effects_on(point, rows, signs, answering)
        short = (grid.injections(point.flows) - point.programme.injections(point.x))[grid.topology.references]
        if spare:
            short[rows] += point.x[-1] - _SPARE
        flows = grid.network.limit_flows(point.flows)
        above, below = np.append(short, flows - self.upper), np.append(-short, self.lower - flows)
        losses = grid.network.at_ends(np.abs(grid.extra_losses(point.flows))) @ np.abs(effects.lossless)
        return Overfilled(rows, signs, np.where(signs > 0, above[rows], below[rows]), effects, losses)
