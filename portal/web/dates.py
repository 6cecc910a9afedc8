"""The date that a user has chosen, which the menu carries from page to page as `?date=`.

A page reads its day from its address alone. The session only supplies the menu's links, so two browser tabs never
change each other's day.
"""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any
from urllib.parse import parse_qsl

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict

from portal import clock
from portal.web.forms import DateField

_KEY = "chosen_date"


def chosen_day(request: HttpRequest) -> date | None:
    """The day in `?date=`, or in its older spelling `?day=`. None if there is none, or it is no date."""
    try:
        return DateField().clean(request.GET.get("date") or request.GET.get("day"))
    except ValidationError:
        return None


def keep(request: HttpRequest, day: date) -> None:
    """Carry a day in a signed-in user's menu until today ends."""
    if request.user.is_authenticated and request.session.get(_KEY) != (value := [str(day), str(clock.today())]):
        request.session[_KEY] = value


def kept_day(request: HttpRequest) -> date | None:
    """The day that the user chose last, if it was today: yesterday's "tomorrow" is not what anyone wants."""
    day, chosen_on = getattr(request, "session", {}).get(_KEY, (None, None))
    return date.fromisoformat(day) if chosen_on == str(clock.today()) else None


def as_filter(request: HttpRequest) -> QueryDict:
    """The query of a page whose own `day` filter stands for the picker: `?date=` fills it, and the menu keeps it."""
    query = request.GET.copy()
    if "date" in query:
        query.setdefault("day", str(query["date"]))
    if day := chosen_day(request):
        keep(request, day)
    return query


def keep_date(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware that notes each page's `?date=`."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "date" in request.GET and not request.path.startswith("/api/") and (day := chosen_day(request)):
            keep(request, day)
        return get_response(request)

    return middleware


def picker(day: date, address: str) -> dict[str, Any]:
    """What `web/date_picker.html` shows, for a page about `day` that is reached for any other at `address`."""
    path, _mark, query = address.partition("?")
    start, one_day = f"{address}&date=" if query else f"{path}?date=", timedelta(days=1)
    tomorrow = clock.today() + one_day
    return {
        "day": day,
        "path": path,
        "hidden": parse_qsl(query),
        "before": f"{start}{day - one_day}",
        "after": f"{start}{day + one_day}",
        "tomorrow": None if day == tomorrow else f"{start}{tomorrow}",
    }
