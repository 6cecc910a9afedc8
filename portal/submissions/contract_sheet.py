"""An agent's declarations as rows by 24 hours, beside the other party's energies and never its prices."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, cast

from django.utils.translation import gettext as _

from portal import exact
from portal.problems import BadInput, Problem, refuse_if_any
from portal.registry.models import MeteringPoint, Right
from portal.submissions import current_files
from portal.submissions.calc.declarations import ABOVE_RIGHT, ENDS, LOWER, NO_POINT, NOT_A_PARTY, SEE_POINTS
from portal.submissions.calc.matching import PARTIES, Declaration, bidder
from portal.submissions.own_bids import Bids
from portal.tables.consistency import LOWER_REQUIRED, OVER_DECLARED
from portal.tables.layouts.declaration_schema import BLOCK_NUMBERS
from portal.text import Text
from portal.web.hour_grid import MW, PRICE, HourGrid, HourRow

Cells = dict[str, dict[int, int]]
"""Figures by a row's key and by period."""

_BLOCK = re.compile(r"(injection|withdrawal|transmission)\.([1-5])\.(?:mw|price)\|(.+)")
HALF_BLOCK = Text("A block needs both its MW and its price.", "Un bloque necesita tanto sus MW como su precio.")
FILL_OR_CLEAR = Text("Fill in this cell, or empty the other.", "Complete esta celda, o vacíe la otra.")
_UNDECLARED = Text(
    "This hour has other figures of the contract, but no declared energy.",
    "Esta hora tiene otras cifras del contrato, pero no energía declarada.",
)
_UNREQUIRED = Text(
    "This hour has declared energy, but no required.", "Esta hora tiene energía declarada, pero no requerida."
)
_ZERO_IF_NONE = Text("Write it, or 0 if there is none.", "Escríbala, o 0 si no la hay.")
_TWO_SIDES = Text(
    "This hour has FLEX offers both to inject and to withdraw.", "Esta hora tiene FLEX de inyección y de retiro."
)
_KEEP_ONE = Text("Keep only one of them.", "Deje solo una de ellas.")
_LISTED = Text("Contract {contract} is already in the grid.", "El contrato {contract} ya está en la cuadrícula.")
_TYPE_THERE = Text("Type in its rows.", "Escriba en sus filas.")


class ContractSheet:
    """The rows of one agent's contracts on a day. A row's key is its part and its contract, as in `declared|CF001`."""

    def __init__(self, agent: str, day: date) -> None:
        self.agent, self.day = agent, day
        self.matches = {pair.contract: pair for pair in current_files.matches(day, [agent])}
        self.terms = {code: pair.terms for code, pair in self.matches.items()}
        rights = Right.objects.on(day).filter(right__in=[terms["right"] for terms in self.terms.values()])
        self.right_kw = dict(rights.values_list("right", "kw"))

    def cells(self, bids: Bids) -> Cells:
        """The figures of some declarations. The sheet takes on their terms: an unregistered contract has no others."""
        cells: Cells = defaultdict(dict)
        for said in (Declaration(**row) for row in bids):
            self.terms[code := said.contract] = said.terms
            for period, declared, required in said.energies:
                cells[f"declared|{code}"][period] = declared
                if said.terms["type"] == "CF":
                    cells[f"required|{code}"][period] = required
            for period, side, n, kw, price in said.blocks:
                cells[f"{side}.{n}.mw|{code}"][period], cells[f"{side}.{n}.price|{code}"][period] = kw, price
        return dict(cells)

    @property
    def by_points(self) -> list[list[str]]:
        """The contracts that are in no registry, each as the arguments of `add_by_points`."""
        names = ("injection_point", "withdrawal_point", "charge_payer")
        return [[terms[name] for name in names] for terms in self.terms.values() if names[0] in terms]

    def add_by_points(self, injection: str, withdrawal: str, payer: str, *, again: bool = False) -> None:
        """Add a non-firm contract between two metering points. Unless `again`, it must not be in the sheet yet."""
        terms: dict[str, Any] = {"type": "CNFFF"}
        for (party, _point, node), code in zip(ENDS, (injection, withdrawal), strict=True):
            if not (found := MeteringPoint.objects.on(self.day).filter(point=code).first()):
                raise BadInput([Problem(NO_POINT.format(value=code), SEE_POINTS)])
            terms |= {party: found.agent, node: found.node}
        if self.agent not in (terms["seller"], terms["buyer"]):
            raise BadInput([Problem(NOT_A_PARTY, SEE_POINTS)])
        alike = [
            c for c, known in self.terms.items() if terms.items() <= known.items() and "injection_point" not in known
        ]
        code = alike[0] if len(alike) == 1 else f"NF-{injection}-{withdrawal}"
        if code in self.terms and not again:
            raise BadInput([Problem(_LISTED.format(contract=code), _TYPE_THERE)])
        if len(alike) != 1:
            points = {"injection_point": injection, "withdrawal_point": withdrawal}
            self.terms[code] = terms | points | {"contract": code, "right": "", "charge_payer": payer}

    def _party(self, code: str) -> str:
        return next(party for party in PARTIES if self.terms[code][party] == self.agent)

    def _sides(self, code: str) -> list[str]:
        """The offers that the agent may make on a contract."""
        terms = self.terms[code]
        sides = ["transmission"] * (terms["type"] == "CNFFF") + ["injection", "withdrawal"]
        return [side for side in sides if terms[bidder(side, terms, [self.agent])] == self.agent]

    def _blocks(self, keys: Iterable[str]) -> dict[str, list[tuple[str, int]]]:
        """Each contract's blocks: those that the keys name, and the first of the offer that it usually carries."""
        found: dict[str, set[tuple[str, int]]] = {code: set() for code in self.terms}
        for block in filter(None, map(_BLOCK.fullmatch, keys)):
            if block[3] in found:
                found[block[3]].add((block[1], int(block[2])))
        for code, terms in self.terms.items():
            if (usual := "injection" if terms["type"] == "CF" else "transmission") in self._sides(code):
                found[code].add((usual, 1))
        return {code: sorted(blocks) for code, blocks in found.items()}

    def additions(self, keys: Iterable[str]) -> list[tuple[str, str]]:
        """The blocks that can be added, each as the key of its MW and its name."""
        choices = []
        for code, blocks in sorted(self._blocks(keys).items()):
            for side in self._sides(code):
                if free := [n for n in BLOCK_NUMBERS if (side, n) not in blocks]:
                    choices.append((f"{side}.{free[0]}.mw|{code}", f"{code} · {_block_name(side, free[0])}"))
        return choices

    def theirs(self, code: str) -> Declaration | None:
        pair = self.matches.get(code)
        return (
            next((said for said in (pair.seller, pair.buyer) if said and said.agent != self.agent), None)
            if pair
            else None
        )

    def rows(self, cells: Cells, keys: Iterable[str], editable: bool) -> Iterator[HourRow]:
        for code, blocks in sorted(self._blocks(keys).items()):
            group, theirs = self._heading(code), self.theirs(code)
            energies = {"declared": _("Declared (MW)"), "required": _("Required (MW)")}
            for place, part in enumerate(list(energies)[: 1 + (self.terms[code]["type"] == "CF")], 1):
                key = f"{part}|{code}"
                yield HourRow(key, energies[part], cells.get(key, {}), MW, group, editable)
                if theirs:
                    figures = {energy[0]: energy[place] for energy in theirs.energies}
                    marked: dict[str, Any] = {"differs": _("The two parties differ"), "blank_is_zero": True}
                    yield HourRow(f"their-{key}", f"↳ {theirs.agent}", figures, MW, group, compares=key, **marked)
            for side, n in blocks:
                for part, column, unit in (("mw", MW, "MW"), ("price", PRICE, "USD/MWh")):
                    key = f"{side}.{n}.{part}|{code}"
                    yield HourRow(key, f"{_block_name(side, n)} ({unit})", cells.get(key, {}), column, group, editable)

    def _heading(self, code: str) -> str:
        terms = self.terms[code]
        selling = self._party(code) == "seller"
        parts = [code, (_("sale to %(buyer)s") if selling else _("purchase from %(seller)s")) % terms]
        parts.append(f"{terms['injection_node']} → {terms['withdrawal_node']}")
        if kw := self.right_kw.get(terms["right"]):
            parts.append(_("firm, up to %(mw)s MW") % {"mw": f"{exact.mw(kw).normalize():f}"})
        elif terms["type"] == "CNFFF":
            parts.append(_("non-firm, %(agent)s pays for transmission") % {"agent": terms[terms["charge_payer"]]})
        if terms["seller"] != terms["buyer"] and not self.theirs(code):
            parts.append(_("the other party has not declared"))
        return " · ".join(parts)

    def read(self, grid: HourGrid) -> Bids:
        """The declarations in a grid. An empty hour is not declared, and a zero is. Raises `BadInput`."""
        cells, problems, bids = grid.read(), list[Problem](), []
        for code, blocks in self._blocks(cells).items():
            said = self._declaration(code, blocks, cells, lambda *fault: problems.append(grid.problem(*fault)))
            if said.energies:
                bids.append(vars(said))
        refuse_if_any(problems)
        return bids

    def _declaration(self, code: str, blocks: Sequence[tuple[str, int]], cells: Cells, fault: Any) -> Declaration:
        terms, declared_key, required_key = self.terms[code], f"declared|{code}", f"required|{code}"
        declared, required = cells[declared_key], cells.get(required_key, {})
        offers, flexible = [], dict[int, str]()
        for side, n in blocks:
            keys = f"{side}.{n}.mw|{code}", f"{side}.{n}.price|{code}"
            for period, kw, price in whole_blocks(cells, *keys, fault):
                if kw and side != "transmission" and flexible.setdefault(period, side) != side:
                    fault(keys[0], period, _TWO_SIDES, _KEEP_ONE)
                offers += [[period, side, n, kw, price]] * bool(kw)
        for period in sorted({*required, *(cast(int, offer[0]) for offer in offers)} - {*declared}):
            fault(declared_key, period, _UNDECLARED, _ZERO_IF_NONE)
        for period, kw in declared.items():
            if kw and required_key in cells and period not in required:
                fault(required_key, period, _UNREQUIRED, _ZERO_IF_NONE)
            elif required.get(period, 0) > kw:
                fault(required_key, period, OVER_DECLARED, LOWER_REQUIRED)
            if kw > (most := self.right_kw.get(terms["right"], kw)):
                fault(declared_key, period, ABOVE_RIGHT.format(mw=exact.mw(most), right=terms["right"]), LOWER)
        energies = [[period, kw, required.get(period, 0)] for period, kw in declared.items()]
        return Declaration(code, self._party(code), terms, energies, sorted(offers))


def whole_blocks(cells: Cells, size_key: str, price_key: str, fault: Any) -> Iterator[tuple[int, int, int]]:
    """A block's period, kW and price, in each hour that has both. An empty price is never taken for zero."""
    sizes, prices = cells[size_key], cells[price_key]
    for period in sorted({*sizes, *prices}):
        if period in sizes and period in prices:
            yield period, sizes[period], prices[period]
        elif sizes.get(period) != 0:
            fault(price_key if period in sizes else size_key, period, HALF_BLOCK, FILL_OR_CLEAR)


def _block_name(side: str, number: int) -> str:
    names = {"injection": _("FLEX to inject"), "withdrawal": _("FLEX to withdraw"), "transmission": "PMAX"}
    return f"{names[side]} {number}"
