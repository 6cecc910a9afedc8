"""Which of the six areas each bus belongs to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from auctions.networks.calc.psse.model import RawCase
from portal.market import AREAS

AREA_NUMBERS = dict(enumerate(AREAS, 1))
"""EOR's numbers for the six countries."""
ASSUMED_AREA = AREAS[0]
"""For a file that has no bus in any of the six."""


def own_areas(case: RawCase, numbers: Mapping[int, str]) -> dict[int, str]:
    """The area of each bus whose area number is one of the market's."""
    return {number: numbers[bus.area] for number, bus in case.buses.items() if bus.area in numbers}


def neighbouring_areas(own: Mapping[int, str], links: Iterable[tuple[int, int]]) -> dict[int, str]:
    """The area of each outside bus with a path to the six: the one fewest lines away and, of two, the more northern.

    Mexico trades with Guatemala outside this market. As part of Guatemala, its tie is part of that country's national
    flow and counts against no transfer limit.
    """
    neighbours = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    found: dict[int, str] = {}
    frontier = dict(own)
    while frontier:
        reached: dict[int, str] = {}
        for bus, area in sorted(frontier.items(), key=lambda item: AREAS.index(item[1])):
            for other in neighbours[bus]:
                if other not in own and other not in found:
                    reached[other] = found[other] = area
        frontier = reached
    return found


def parse_area_numbers(text: str) -> dict[int, str]:
    """The areas that a file's numbers stand for, from text such as `101=HON, 102=NIC`. Else raises `ValueError`."""
    pairs = [part.partition("=") for part in text.replace(";", ",").split(",") if part.strip()]
    numbers = {int(number): area.strip().upper() for number, _, area in pairs}
    if not set(numbers.values()) <= set(AREAS):
        raise ValueError(text)
    return numbers
