"""The room that the real dispatch leaves for the contracts that come before every offer.

Those are the firm contracts, and the non-firm ones with no bid. Neither enters the optimum with a value of its own:
trials measure how much of each fits, and the period is then cleared with those energies fixed.
"""

from typing import NamedTuple

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask, totals
from auctions.predispatch.calc.optimum.effects import LEAST_EFFECT, multipliers
from auctions.predispatch.calc.optimum.fractions import MET, cut_pro_rata
from auctions.predispatch.calc.optimum.programme import Optimum
from auctions.predispatch.calc.optimum.trial import Overfilled, Trial
from portal.problems import RunFailed
from portal.text import Text

_MOST_TRIALS = 100
_PATIENCE = 20
"""Trials after which each cuts twice as much as the excess calls for, and then twice that, so that they end soon."""
_FIRM_PATIENCE, _FIRM_HASTE = 2, 8
"""The same, for the cuts that firm contracts take on one limit."""
UNSEEN_MW = 0.1
"""A contract this small can have losses that the search does not see."""
_NO_PUSH = 1e-6
_HALF_KW = 0.0005
_NEGLIGIBLE = 1e-10

_UNSETTLED = Text(
    "Period {period}: the cut of the contracts did not settle in {trials} trials.",
    "Periodo {period}: el recorte de los contratos no se estabilizó en {trials} pruebas.",
)


class Paths(NamedTuple):
    """Contracts, each with the MW that it would send."""

    source: Ints
    sink: Ints
    mw: Floats

    def injections(self, nodes: int) -> Floats:
        return totals(self.source, self.mw, nodes) - totals(self.sink, self.mw, nodes)

    def pushes(self, effects: Floats) -> Floats:
        """Rows by contracts: the MW that each MW sent puts on the row."""
        return (effects[self.sink] - effects[self.source]).T


NO_PATHS = Paths(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))


class Firm(NamedTuple):
    paths: Paths = NO_PATHS
    limits: Ints = NO_PATHS.source
    """Those that reduce firm contracts, under the day's rules."""
    cut_for: tuple[int, ...] = ()
    """The limit of each cut for losses that they have already taken in this period."""


class LossCut(NamedTuple):
    """A further cut of the firm contracts on a limit, to make room for the losses of the real dispatch."""

    limit: int
    sign: int
    contracts: Ints
    factor: float


class Room(NamedTuple):
    sent: Floats
    """The MW of each non-firm contract: whole kW."""
    cuts: list[LossCut]
    """If there are any, the period must be cleared again."""
    point: Optimum
    """The trial in which they fit."""


class Fitting:
    """Cuts the contracts until they fit. `variables` are the places of the non-firm ones in the programme.

    Each trial cuts deeper, and with nothing sent the period is known to clear, so it always ends.
    """

    def __init__(self, trial: Trial, non_firm: Paths, variables: Ints, firm: Firm, dearest: float) -> None:
        self._trial, self._non_firm, self._variables, self._firm = trial, non_firm, variables, firm
        self._grid, self._dearest = trial.point.programme.grid, dearest
        self._islands = len(self._grid.topology.references)
        self._alone = multipliers(trial.point)
        """Each row's price without the non-firm contracts."""
        self._sent, self._missed_mw = non_firm.mw, np.inf
        self.for_losses = np.zeros(len(variables), dtype=bool)
        """Those whose last cut was for their losses alone."""
        self._cuts: list[LossCut] = []

    @property
    def steps(self) -> int:
        return self._trial.steps

    def room(self) -> Room:
        found, settled = self.cut_from(self._non_firm.mw, _MOST_TRIALS)
        if not settled:
            raise RunFailed([_UNSETTLED.format(period=self._grid.period, trials=_MOST_TRIALS)])
        return found

    def cut_from(self, start: Floats, trials: int, floor: float = -np.inf) -> tuple[Room, bool]:
        """What is left of `start`, and whether it settled. It stops early on sending no more than `floor` in all."""
        self._sent, self._missed_mw, settled = start, np.inf, False
        for number in range(trials):
            before, haste = self._sent, 2 ** max(number - _PATIENCE, 0)
            if missed := self._tried(before):
                self._meet(missed, haste)
            else:
                self._spare_slight_moves(haste)
            if settled := bool(self._cuts or (self._sent == before).all() or self._sent.sum() <= floor):
                break
        return Room(self._sent, list(self._cuts), self._trial.point), settled

    def _tried(self, sent: Floats) -> Overfilled | None:
        """The rows that no move can meet when the contracts send this much, if there are any.

        An excess within the search's accuracy counts only if it is the losses of some contract, which fall as squares.
        """
        if len(sent):
            self._trial.send(totals(self._variables, sent, len(self._trial.point.x)))
        if not (missed := self._trial.missed()) or not sent.any() or missed.excess.max() <= _NEGLIGIBLE:
            return None
        pushes = self._non_firm.pushes(missed.effects.real)[:, sent > 0]
        return missed if missed.excess.max() > MET or _NO_PUSH < pushes.max() < LEAST_EFFECT else None

    def _meet(self, missed: Overfilled, haste: float) -> None:
        """Cut for the rows that no move can meet. Those that trade off against each other count as one.

        If the last cut hardly helped, all of them count as one, whose effects the penalty's own prices give.
        """
        sharp, before = missed.effects.unanswered < LEAST_EFFECT, self._sent
        total = float(missed.excess @ np.abs(multipliers(self._trial.point)[missed.rows])) / self._trial.penalty
        helped, self._missed_mw = total < 0.9 * self._missed_mw, total
        if helped:
            merged = np.column_stack([np.eye(len(sharp))[:, sharp], ~sharp])
            real, lossless = (self._non_firm.pushes(effect @ merged) for effect in missed.effects[:2])
            direct = (lossless >= LEAST_EFFECT) & (real > _NO_PUSH)
            spent = direct @ before == 0
            self._cut_firm(missed, (merged @ spent > 0) & sharp)
            members, excess = np.where(spent[:, None], real > _NO_PUSH, direct), missed.excess @ merged
            for k in np.flatnonzero(spent & (excess > MET)):
                excess[k] = self._by_losses(excess[k], real[k] * members[k], missed.effects.real @ merged[:, k])
            self._cut(real, members, excess * haste)
        if not self._cuts and (self._sent == before).all():
            real = self._non_firm.pushes(self._trial.point.prices[:, None] / self._trial.penalty)
            direct = (real >= LEAST_EFFECT) & (before > 0)
            self._cut(real, direct if direct.any() else real > _NO_PUSH, np.array([max(total, 2 * MET) * haste]))
            if (self._sent == before).all():
                moves_it = (np.abs(real[0]) > _NO_PUSH) & (before > 0)
                self._sent = np.where(moves_it | ~moves_it.any(), whole_kw(before / 2), before)

    def _by_losses(self, excess: float, pushes: Floats, effect: Floats) -> float:
        """The excess that a linear cut must remove, where contracts push through losses, which fall as squares."""
        network, sent = self._grid.network, self._sent * (pushes > 0)
        flows = self._grid.topology.flows(self._non_firm._replace(mw=sent).injections(len(network.nodes)))
        slope, bend = float(pushes @ sent), max(float(network.at_ends(network.losses(flows)) @ effect), 0)
        if slope >= 1.9 * bend and excess - slope + bend > -min(excess / 50, _HALF_KW):
            return 2 * slope  # There is no room at all, which the squares would only approach.
        root = np.sqrt(max(slope**2 - 4 * bend * excess, 0))
        return 2 * excess * slope / (slope + root) if slope else excess

    def _spare_slight_moves(self, haste: float) -> None:
        """Cut for a row that holds only through slight effects, or a few kW of shortfall.

        A contract that runs in full is only cut by as much as losses put on the row: beyond that, real moves carry it.
        """
        before, prices = self._sent, np.abs(multipliers(self._trial.point))
        for row in self._suspects():
            if not (found := self._trial.without_slight_moves(row, prices[row] > self._dearest / LEAST_EFFECT)):
                continue
            real, lossless = (self._non_firm.pushes(effect) for effect in found.effects[:2])
            members = (lossless >= LEAST_EFFECT) & (real > _NO_PUSH) & (before > 0)
            by_losses = found.excess[0] <= found.losses[0] + MET
            if not members.any():
                self._cut_firm(found, np.ones(1, dtype=bool))
                members = (real > _NO_PUSH) & (prices[row] > 2 * abs(self._alone[row]) + self._dearest)
            if by_losses or (before < self._non_firm.mw)[members[0]].any():
                self._cut(real, members, found.excess * haste)
            if self._cuts or (self._sent != before).any():
                return
        # A second limit in series can hide the excess on the first. The cost of the contract's last MW still shows it.
        cost = self._non_firm.pushes(self._trial.point.prices[:, None])[0]
        carried = (cost > self._dearest / LEAST_EFFECT) & (before < self._non_firm.mw)
        self._sent = np.where(carried, whole_kw(before / 2) * (before > UNSEEN_MW), before)

    def _suspects(self) -> list[int]:
        """The dearest first: rows that non-firm contracts make dearer, a weak loop prices, or firm ones fill."""
        trial, grid, paths = self._trial, self._grid, self._firm.paths
        prices = multipliers(trial.point)
        suspect = (np.abs(prices) > np.abs(self._alone) * 1.001 + 0.005) | (prices * self._alone < 0)
        suspect |= (np.abs(prices) > self._dearest / LEAST_EFFECT) & (self._sent < self._non_firm.mw).any()
        suspect[: self._islands] &= np.abs(prices[: self._islands]) > self._dearest
        if len(limits := self._firm.limits[trial.point.shadow_prices[self._firm.limits] != 0]):
            sent, signs = paths.injections(len(grid.network.nodes)), np.sign(prices[self._islands + limits])
            firm, national = (grid.network.limit_flows(f)[limits] for f in (grid.topology.flows(sent), grid.national))
            left = signs * (np.where(signs > 0, trial.upper[limits], trial.lower[limits]) - national - firm)
            filled = (signs * firm > MET) & (left <= np.abs(grid.extra_losses(trial.point.flows)).sum() + MET)
            suspect[self._islands + limits[filled]] = True
        rows = np.flatnonzero(suspect)
        return rows[np.argsort(-np.abs(prices[rows]).round(2), kind="stable")].tolist()

    def _cut(self, pushes: Floats, members: Mask, excess: Floats) -> None:
        sent = cut_pro_rata(pushes, members, pushes @ self._sent - excess, self._non_firm.mw, self._sent)
        before, self._sent = self._sent, whole_kw(sent)
        direct = (members & (pushes >= LEAST_EFFECT)).any(axis=0)
        self.for_losses = np.where(self._sent < before, ~direct, self.for_losses)

    def _cut_firm(self, found: Overfilled, among: Mask) -> None:
        """The firm contracts on a limit that reduces them take its excess, if that is no more than its losses.

        A second limit in series can hide most of the excess, so a limit that keeps coming back takes ever more of them.
        """
        paths = self._firm.paths
        for k in np.flatnonzero(among & (found.excess > MET) & (found.excess <= found.losses + MET)):
            if (limit := int(found.rows[k] - self._islands)) in self._firm.limits:
                pushes, sign = paths.pushes(found.effects.lossless)[k] * paths.mw, int(found.signs[k])
                pushing = (sign * self._grid.topology.shares(paths.source, paths.sink)[limit] > 0) & (pushes > MET)
                if LEAST_EFFECT * paths.mw[pushing].sum() < (gross := pushes[pushing].sum()) > found.excess[k]:
                    haste = _FIRM_HASTE ** max(self._firm.cut_for.count(limit) - _FIRM_PATIENCE, 0)
                    excess = min(found.excess[k] * haste, max(found.losses[k], found.excess[k]), gross)
                    self._cuts.append(LossCut(limit, sign, np.flatnonzero(pushing), float(1 - excess / gross)))


def whole_kw(mw: Floats) -> Floats:
    """The MW, truncated to the kW."""
    return np.floor(mw * 1000 + 1e-6) / 1000
