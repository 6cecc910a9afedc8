"""Who may read a published day's priced offers, and from when.

The embargo is of the day, so it covers all of its versions. Whatever shows an offer's price, or serves a file from
which one can be read or worked out, asks here first.
"""

from datetime import date, datetime, timedelta
from typing import Any

from portal import clock
from portal.days.models import MarketSettings, Run
from portal.market import period_start
from portal.text import Text
from portal.web.access import Withheld

_EMBARGOED = Text(
    "The offers of {day:%d/%m/%Y} are under embargo, and become public on {end:%d/%m/%Y}. Until then, whatever holds "
    "them is for EOR and CRIE. Prices and totals are public now.",
    "Las ofertas del {day:%d/%m/%Y} están bajo reserva y serán públicas el {end:%d/%m/%Y}. Hasta entonces, lo que las "
    "contiene es solo para el EOR y la CRIE. Los precios y los totales ya son públicos.",
)


def days_for(user: Any = None) -> int:
    """The length of the embargo that binds a reader: none for EOR and CRIE. With no user, the public's."""
    return 0 if user and user.is_authenticated and user.is_regional else MarketSettings.current().embargo_days or 0


def first_withheld(user: Any = None) -> date:
    """The earliest day whose offers the reader may not see yet; `date.max` if there is no such day."""
    days = days_for(user)
    return clock.today() - timedelta(days=days - 1) if days else date.max


def ends_on(day: date, user: Any = None) -> date | None:
    """The day on which the reader gets this day's offers, or None if it may read them now."""
    days = days_for(user)
    end = day + timedelta(days=days)
    return end if days and clock.today() < end else None


def reason(day: date, user: Any = None) -> Text | None:
    """Why the reader may not see a day's offers, if it may not."""
    return _EMBARGOED.format(day=day, end=end) if (end := ends_on(day, user)) else None


def require_lifted(day: date, user: Any = None) -> None:
    """Raises `Withheld` unless the reader may see the day's offers."""
    if why := reason(day, user):
        raise Withheld(why)


def public_since(day: date) -> datetime | None:
    """When a day's offers first became public, or will under today's setting. None if the day is not published.

    Each past setting counts for as long as it stood: a longer embargo does not make anybody forget what it has read.
    """
    published = Run.objects.published().filter(date=day).order_by("published_at").values_list("published_at", flat=True)
    if (since := published.first()) is None:
        return None
    days = 0
    for changed_at, next_days in [*MarketSettings.objects.order_by("pk").values_list("set_at", "embargo_days")]:
        if _release(day, days, since) < changed_at:
            break
        since, days = max(since, changed_at), next_days or 0
    return _release(day, days, since)


def _release(day: date, days: int, not_before: datetime) -> datetime:
    return max(not_before, period_start(day + timedelta(days=days), 0)) if days else not_before
