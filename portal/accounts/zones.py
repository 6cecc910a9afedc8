"""The time zone in which a user is told when things are due."""

from datetime import tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from portal.market import MARKET_TIME

_OF_AREA = {"PAN": "America/Panama"}
"""The other five countries keep the market's time all year."""
_REGIONS = ("America", "Europe", "Africa", "Asia", "Atlantic", "Australia", "Indian", "Pacific", "UTC")


@cache
def names() -> list[str]:
    return sorted(name for name in available_timezones() if name.partition("/")[0] in _REGIONS)


def zone(chosen: str, area: str) -> tzinfo:
    """The zone that a user chose, or else its country's."""
    name = chosen or _OF_AREA.get(area)
    return ZoneInfo(name) if name else MARKET_TIME
