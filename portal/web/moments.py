"""Moments as a user would say them, in its own time zone. Market hours are always in market time, and never here."""

from datetime import datetime, timedelta, tzinfo
from typing import Any

from portal import clock
from portal.market import MARKET_TIME
from portal.text import Text
from portal.web.language import say

_NEAR = {-1: Text("yesterday", "ayer"), 0: Text("today", "hoy"), 1: Text("tomorrow", "mañana")}
_IN = Text("in {span}", "en {span}")
_AGO = Text("{span} ago", "hace {span}")
_DAYS = Text("{count} days", "{count} días")


def zone_of(user: Any) -> tzinfo:
    return getattr(user, "zone", MARKET_TIME)


def offset(moment: datetime) -> str:
    """A moment's distance from UTC, as `UTC−6`."""
    minutes = (moment.utcoffset() or timedelta()) // timedelta(minutes=1)
    hours, rest = divmod(abs(minutes), 60)
    return "UTC" + (f"{'−' if minutes < 0 else '+'}{hours}" if minutes else "") + (f":{rest:02d}" if rest else "")


def when(moment: datetime, user: Any) -> str:
    """`today 11:30`, or `05/01/2021 11:30`. The zone is named if it is not the market's."""
    local, today = moment.astimezone(zone_of(user)), clock.now().astimezone(zone_of(user)).date()
    day = say(_NEAR.get((local.date() - today).days, f"{local:%d/%m/%Y}"))
    named = "" if local.utcoffset() == moment.astimezone(MARKET_TIME).utcoffset() else f" ({offset(local)})"
    return f"{day} {local:%H:%M}{named}"


def time_left(moment: datetime) -> str:
    """`in 2 h 10 min`, or `3 days ago`. It is rounded down, so nobody is promised a minute that is not there."""
    gap = moment - clock.now()
    hours, minutes = divmod(abs(gap) // timedelta(minutes=1), 60)
    if hours >= 48:
        span = say(_DAYS.format(count=hours // 24))
    else:
        span = f"{hours} h" if hours >= 6 else f"{hours} h {minutes} min" if hours else f"{minutes} min"
    return say((_AGO if gap < timedelta() else _IN).format(span=span))
