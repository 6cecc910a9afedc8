"""The menu, the tabs and the date picker round a page. An app's `menu.py` adds its pages with `MENU`."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse

from portal import __version__
from portal.discovery import app_modules
from portal.web import dates
from portal.web.access import ANYONE, Roles, may_use, role_of
from portal.web.desk import Pending, pending_for
from portal.web.language import say
from portal.web.menu_plan import PLACES, SECTIONS

__all__ = ["SECTIONS", "MenuEntry", "Pending", "layout", "menu", "page_frame", "pending_for"]


@dataclass(frozen=True)
class MenuEntry:
    """A page in one of the menu's `PLACES`, shown to whoever may open its route. With others there, it is a tab."""

    place: str
    label: Any
    route: str
    order: int = 50
    arguments: tuple[str, ...] = ()
    dated: bool = False
    """Whether it takes `?date=`. It and the pages under its address then get the date picker, for the view's `day`."""
    roles: Roles = ANYONE
    """Who is shown it, where that is fewer than may open it."""


@cache
def _entries() -> list[tuple[MenuEntry, str, Any]]:
    entries = [entry for module in app_modules("menu") for entry in getattr(module, "MENU", ())]
    located = [(entry, reverse(entry.route, args=entry.arguments)) for entry in sorted(entries, key=lambda e: e.order)]
    return [(entry, url, resolve(url).func) for entry, url in located]


def entries_for(user: Any) -> list[tuple[MenuEntry, str]]:
    """The pages in a user's menu and tabs, each with its address."""
    return [(e, url) for e, url, view in _entries() if role_of(user) in e.roles and may_use(user, view)]


def place_name(key: str, user: Any) -> str:
    return say(PLACES[key].role_labels.get(role_of(user), PLACES[key].label))


def page_frame(request: HttpRequest, view: Any = None) -> dict[str, Any]:
    """What surrounds a page: `sections` of the menu, `tabs`, the date `picker`, and the `entry` that it is under.

    A page is under the entry with the longest address that begins its own. The picker leads to that entry, or to the
    view's `date_address` if it has one.
    """
    allowed = entries_for(request.user)
    under = [(e, url) for e, url in allowed if request.path == url or (url != "/" and request.path.startswith(url))]
    here, address = max(under, key=lambda pair: len(pair[1]), default=(None, ""))
    shown = getattr(view, "day", None) if here and here.dated else None
    shown = shown if isinstance(shown, date) else None
    kept = dates.kept_day(request) or (dates.chosen_day(request) if "date" in request.GET else None)
    if kept and shown:
        dates.keep(request, kept := shown)
    siblings = [(entry, url) for entry, url in allowed if here and entry.place == here.place]
    tabs = [_link(say(entry.label), entry, url, shown or kept, entry is here) for entry, url in siblings]
    return {
        "entry": here,
        "place": place_name(here.place, request.user) if here else "",
        "sections": _sections(request.user, allowed, here, kept),
        "tabs": tabs if len(tabs) > 1 else [],
        "picker": shown and dates.picker(shown, getattr(view, "date_address", address)),
    }


def _link(label: str, entry: MenuEntry, url: str, day: date | None, current: bool) -> dict[str, Any]:
    return {"label": label, "url": f"{url}?date={day}" if entry.dated and day else url, "current": current}


def _sections(
    user: Any, allowed: list[tuple[MenuEntry, str]], here: MenuEntry | None, day: date | None
) -> list[dict[str, Any]]:
    firsts = {entry.place: (entry, url) for entry, url in reversed(allowed)}
    leading, sections = "desk" if user.is_authenticated else "public", []
    for key in sorted(SECTIONS, key=lambda key: key != leading):
        links = [
            _link(place_name(name, user), *firsts[name], day, here is not None and here.place == name)
            for name, place in PLACES.items()
            if place.section == key and name in firsts
        ]
        if links:
            is_open = key == "day" or not user.is_authenticated or any(link["current"] for link in links)
            sections.append({"key": key, "label": say(SECTIONS[key]), "links": links, "open": is_open})
    return sections


def menu(request: HttpRequest) -> list[dict[str, Any]]:
    return page_frame(request)["sections"]


def layout(request: HttpRequest) -> dict[str, Any]:
    return {"demo": settings.DEMO, "istmo_version": __version__}
