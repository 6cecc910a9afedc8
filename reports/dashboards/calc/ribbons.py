"""Lays out the flows of money as ribbons, for the page and for the PDF alike.

Across, a place is a percentage of the width; down, it is in pixels. The market is above and the account below, with
sources on the left and uses on the right, so that no two ribbons cross.
"""

from collections.abc import Sequence
from typing import NamedTuple

from reports.dashboards.calc.money import ACCOUNT, MARKET, POOLS, Flow

POOL_WIDTH = 1.6
_THICKNESS, _THINNEST = 230, 1.5
"""Of all the sources together, and of a ribbon that would otherwise be too thin to see."""
_LABEL, _BETWEEN_POOLS, _STRAIGHT = 46, 26, 22


class Ribbon(NamedTuple):
    flow: Flow
    left: float
    right: float
    left_top: float
    right_top: float
    thickness: float

    @property
    def outline(self) -> list[tuple[str, tuple[float, ...]]]:
        """Its edge, as the moves, lines and curves of a path. It runs level under its label."""
        start = self.left + _STRAIGHT * (self.flow.source not in POOLS)
        end = self.right - _STRAIGHT * (self.flow.target not in POOLS)
        middle, a, b, down = (start + end) / 2, self.left_top, self.right_top, self.thickness
        return [
            ("M", (self.left, a)),
            ("L", (start, a)),
            ("C", (middle, a, middle, b, end, b)),
            ("L", (self.right, b)),
            ("L", (self.right, b + down)),
            ("L", (end, b + down)),
            ("C", (middle, b + down, middle, a + down, start, a + down)),
            ("L", (self.left, a + down)),
        ]


class Pool(NamedTuple):
    name: str
    left: float
    top: float
    height: float
    cents: int


class Diagram(NamedTuple):
    ribbons: list[Ribbon]
    pools: list[Pool]
    height: float


def lay_out(flows: Sequence[Flow]) -> Diagram:
    """The pool that pays the other stands to its left."""
    entering = sum(flow.cents for flow in flows if flow.source not in POOLS)
    thick = {flow: max(_THINNEST, _THICKNESS * flow.cents / entering) for flow in flows}
    lefts = dict(zip(POOLS, (58, 41) if any(f[1:3] == (ACCOUNT, MARKET) for f in flows) else (41, 58), strict=True))
    ends: dict[tuple[Flow, bool], tuple[float, float]] = {}
    pools, top = [], 0.0
    for name in POOLS:
        # The ribbon between the pools is the market's lowest and the account's highest, as `flows` has them.
        sides = {True: [f for f in flows if f.target == name], False: [f for f in flows if f.source == name]}
        if not sides[True]:
            continue
        outer = {way: [f for f in side if {f.source, f.target} != {*POOLS}] for way, side in sides.items()}
        height = max(sum(thick[flow] for flow in side) for side in sides.values())
        band = max(height + _LABEL, *(sum(thick[flow] + _LABEL for flow in side) for side in outer.values()))
        pool = Pool(name, lefts[name], top + _LABEL, height, sum(flow.cents for flow in sides[True]))
        if name == ACCOUNT:
            pool = pool._replace(top=top + band - height)
        for inward, side in sides.items():
            y = pool.top
            for flow in side:
                ends[flow, inward], y = (pool.left + POOL_WIDTH * (not inward), y), y + thick[flow]
            y = top if name == MARKET else top + band - sum(thick[flow] + _LABEL for flow in outer[inward])
            for flow in outer[inward]:
                ends[flow, not inward], y = (0 if inward else 100, y + _LABEL), y + _LABEL + thick[flow]
        pools.append(pool)
        top += band + _BETWEEN_POOLS
    ribbons = []
    for flow in flows:
        (left, left_top), (right, right_top) = ends[flow, False], ends[flow, True]
        ribbons.append(Ribbon(flow, left, right, left_top, right_top, thick[flow]))
    return Diagram(ribbons, pools, top - _BETWEEN_POOLS + _LABEL)
