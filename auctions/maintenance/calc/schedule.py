"""When a work takes place, which market periods it touches, and which works clash."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import product
from typing import NamedTuple

from portal.market import MARKET_TIME
from portal.text import Text

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
CLASHES = {
    "line": Text("The same line", "La misma línea"),
    "border": Text("Ties of the same border", "Enlaces de la misma frontera"),
    "node": Text("Lines at the same node", "Líneas del mismo nodo"),
}


class Window(NamedTuple):
    """An unbroken stretch of time during which work goes on, in market time. The end is not part of it."""

    start: datetime
    end: datetime


@dataclass(frozen=True)
class Element:
    """A line or transformer of the network, as the registry had it when the request was written."""

    from_node: str
    to_node: str
    circuit: str
    description: str
    from_area: str
    to_area: str

    @property
    def name(self) -> str:
        return f"{self.from_node}-{self.to_node}-{self.circuit}"

    @property
    def nodes(self) -> frozenset[str]:
        return frozenset((self.from_node, self.to_node))

    @property
    def areas(self) -> frozenset[str]:
        return frozenset((self.from_area, self.to_area))

    def __str__(self) -> str:
        return f"{self.description} ({self.name})"


class Work(NamedTuple):
    """A piece of maintenance: on which lines, whether they are taken out of service, and when."""

    elements: Sequence[Element]
    disconnects: bool
    windows: Sequence[Window]


class Clash(NamedTuple):
    """How two works conflict, which is one of `CLASHES`, and when both go on at once."""

    kind: str
    overlaps: list[Window]

    @property
    def reason(self) -> Text:
        return CLASHES[self.kind]


def windows_of(start: datetime, end: datetime, is_daily: bool, cut_short: datetime | None = None) -> list[Window]:
    """The stretches of time that a work takes, up to the moment at which it was `cut_short`, if it was.

    A daily work repeats from the start's time of day to the end's, overnight if that comes first.
    """
    start, end = start.astimezone(MARKET_TIME), end.astimezone(MARKET_TIME)
    whole = [Window(start, end)]
    if is_daily:
        repeats, length = divmod(end - start, _DAY)
        whole = [Window(start + k * _DAY, start + k * _DAY + length) for k in range(repeats + 1)] if length else whole
    stop = (cut_short or end).astimezone(MARKET_TIME)
    return [Window(window.start, min(window.end, stop)) for window in whole if window.start < stop]


def periods_of(windows: Iterable[Window]) -> dict[date, set[int]]:
    """Every period of which a window takes any part."""
    periods = defaultdict(set)
    for start, end in windows:
        hour = start.replace(minute=0, second=0, microsecond=0)
        while hour < end:
            periods[hour.date()].add(hour.hour)
            hour += _HOUR
    return dict(periods)


def clash_of(one: Work, other: Work) -> Clash | None:
    """How two works clash, if they do: they overlap in time, and share a line or together weaken a border or a node."""
    pairs = list(product(one.elements, other.elements))
    both_out = one.disconnects and other.disconnects
    found = {
        "line": any((a.nodes, a.circuit) == (b.nodes, b.circuit) for a, b in pairs),
        "border": both_out and any(a.areas == b.areas and len(a.areas) > 1 for a, b in pairs),
        "node": both_out and any(a.nodes & b.nodes for a, b in pairs),
    }
    if not (kind := next((kind for kind, holds in found.items() if holds), "")):
        return None
    shared = (Window(max(a.start, b.start), min(a.end, b.end)) for a, b in product(one.windows, other.windows))
    overlaps = [window for window in shared if window.start < window.end]
    return Clash(kind, overlaps) if overlaps else None
