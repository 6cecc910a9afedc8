"""The menu, and what each user has to do next. An app's `menu.py` adds to both, with `MENU` and `pending(user)`."""

from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from portal import __version__, clock
from portal.discovery import app_modules
from portal.web.access import may_use

SECTIONS = {
    "desk": _("My desk"),
    "market": _("Daily market"),
    "rights": _("Transmission rights"),
    "money": _("Settlement"),
    "operations": _("Operations"),
    "registry": _("Registries"),
    "public": _("Public information"),
    "admin": _("Administration"),
}


@dataclass(frozen=True)
class MenuEntry:
    """A link in the menu, shown to whoever may open its route."""

    section: str
    label: Any
    route: str
    order: int = 50
    arguments: tuple[str, ...] = ()


class Pending(NamedTuple):
    """Something that a user has to do, as listed on its desk, which is the page that it sees on signing in."""

    label: str
    url: str
    due: datetime | None = None

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.due < clock.now()


@cache
def _entries() -> list[tuple[MenuEntry, str, Any]]:
    entries = [entry for module in app_modules("menu") for entry in getattr(module, "MENU", ())]
    located = [(entry, reverse(entry.route, args=entry.arguments)) for entry in sorted(entries, key=lambda e: e.order)]
    return [(entry, url, resolve(url).func) for entry, url in located]


def menu(request: HttpRequest) -> list[dict[str, Any]]:
    allowed = [(entry, url) for entry, url, view in _entries() if may_use(request.user, view)]
    inside = [url for _entry, url in allowed if request.path == url or (url != "/" and request.path.startswith(url))]
    here = max(inside, key=len, default="")
    sections = []
    first = "desk" if request.user.is_authenticated else "public"
    for key, label in sorted(SECTIONS.items(), key=lambda section: section[0] != first):
        links = [{"label": e.label, "url": url, "current": url == here} for e, url in allowed if e.section == key]
        if links:
            always = key in ("desk", "market") or not request.user.is_authenticated
            sections.append({"label": label, "links": links, "open": always or any(k["current"] for k in links)})
    return sections


def pending_for(user: Any) -> list[Pending]:
    """What a user has to do, gathered from every app, soonest first."""
    items = [item for module in app_modules("menu") if hasattr(module, "pending") for item in module.pending(user)]
    return sorted(items, key=lambda item: item.due.timestamp() if item.due else float("inf"))


def layout(request: HttpRequest) -> dict[str, Any]:
    return {"menu": lambda: menu(request), "demo": settings.DEMO, "istmo_version": __version__}
