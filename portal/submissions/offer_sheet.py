"""An agent's offers as rows by 24 hours: the MW and the price of each block."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from portal.problems import Problem, refuse_if_any
from portal.submissions.contract_sheet import Cells, whole_blocks
from portal.submissions.own_bids import Bids
from portal.tables.day import OFFERS
from portal.web.hour_grid import HourGrid, HourRow


class OfferBlock(NamedTuple):
    """What is the same in all the hours of one block."""

    offer: str
    node: str
    side: str
    contract: str
    block: int

    def key(self, part: str = "mw") -> str:
        return json.dumps([*self, part])

    @property
    def heading(self) -> str:
        sides = {"injection": _("to sell (inject)"), "withdrawal": _("to buy (withdraw)"), "transmission": "PMAX"}
        node = _("node %(node)s") % {"node": self.node}
        return " · ".join(filter(None, (self.offer, sides[self.side], node, self.contract)))


def blocks_in(keys: Iterable[str]) -> list[OfferBlock]:
    """The blocks that some rows' keys name. The grid itself refuses figures under any other key."""
    found = set()
    for key in keys:
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            block = OfferBlock(*json.loads(key)[:-1])
            sound = [type(part) for part in block] == [str, str, str, str, int] and 0 <= block.block <= 10**15
            if sound and block.side in OFFERS["side"].choices:
                found.add(block)
    return sorted(found)


class OfferSheet:
    """The rows of one agent's offers on a day. A row's key says all about its block, so a new row needs only a key."""

    def __init__(self, agent: str, day: date) -> None:
        self.agent, self.day = agent, day

    def cells(self, bids: Bids) -> Cells:
        cells: Cells = defaultdict(dict)
        for row in bids:
            block = OfferBlock(*(row[name] for name in OfferBlock._fields))
            cells[block.key()][row["period"]], cells[block.key("price")][row["period"]] = row["kw"], row["price_cents"]
        return dict(cells)

    def additions(self, keys: Iterable[str]) -> list[tuple[str, str]]:
        """Each offer's next block, as the key of its MW and its name."""
        following = {block[:-1]: block._replace(block=block.block + 1) for block in blocks_in(keys)}
        return [(block.key(), f"{block.offer} · {_name(block)}") for block in following.values()]

    def rows(self, cells: Cells, keys: Iterable[str], editable: bool) -> Iterator[HourRow]:
        for block in blocks_in(keys):
            for part, unit in (("mw", "MW"), ("price", "USD/MWh")):
                key, label = block.key(part), f"{_name(block)} ({unit})"
                yield HourRow(key, label, cells.get(key, {}), OFFERS[part], block.heading, editable)

    def read(self, grid: HourGrid) -> Bids:
        """The offers in a grid. Raises `BadInput`."""
        cells, problems = grid.read(), list[Problem]()

        def fault(*where_and_why: Any) -> None:
            problems.append(grid.problem(*where_and_why))

        bids = [
            block._asdict() | {"period": period, "agent": self.agent, "kw": kw, "price_cents": price}
            for block in blocks_in(cells)
            for period, kw, price in whole_blocks(cells, block.key(), block.key("price"), fault)
        ]
        refuse_if_any(problems)
        return bids


def _name(block: OfferBlock) -> str:
    return _("Block %(number)s") % {"number": block.block}
