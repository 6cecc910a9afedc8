"""What a user's desk is made of: what is due, shortcuts and panels. Each app's `menu.py` may give any of them."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.http import HttpRequest

from portal import clock
from portal.discovery import app_modules

SOON = timedelta(hours=2)


class Shortcut(NamedTuple):
    """Something that a user does most days, one click from its desk."""

    label: Any
    url: str
    detail: Any = ""
    order: int = 50
    posts: bool = False
    """Whether it is a button that posts to `url`, and not a link."""


class Pending(NamedTuple):
    """Something that a user has to do, as listed on its desk, which is the page that it sees on signing in."""

    label: str
    url: str
    due: datetime | None = None
    action: Shortcut | None = None
    """A button beside it, which does it at once."""

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.due < clock.now()

    @property
    def tone(self) -> str:
        return "bad" if self.is_late else "warn" if self.due and self.due < clock.now() + SOON else ""


def _giving(name: str) -> list[Any]:
    return [module for module in app_modules("menu") if hasattr(module, name)]


def pending_for(user: Any) -> list[Pending]:
    """What a user has to do, from each app's `pending(user)`, soonest first."""
    items = [item for module in _giving("pending") for item in module.pending(user)]
    return sorted(items, key=lambda item: item.due.timestamp() if item.due else float("inf"))


def shortcuts_for(user: Any) -> list[Shortcut]:
    """Each app's `shortcuts(user)`, by their order."""
    items = [item for module in _giving("shortcuts") for item in module.shortcuts(user)]
    return sorted(items, key=lambda item: item.order)


def panels_for(request: HttpRequest, *, above: bool = False) -> list[Any]:
    """Each app's `panel(request)`, a piece of rendered HTML or nothing, by the module's `PANEL_ORDER`.

    An app with more gives them as `PANELS`, by their orders. One whose order is negative goes `above` what is due.
    """
    makers = [(getattr(module, "PANEL_ORDER", 50), module.panel) for module in _giving("panel")]
    makers += [pair for module in _giving("PANELS") for pair in module.PANELS.items()]
    wanted = [make for order, make in sorted(makers, key=lambda pair: pair[0]) if (order < 0) == above]
    return [panel for make in wanted if (panel := make(request))]
