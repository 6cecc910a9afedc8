"""The search box. An app's `search.py` gives `found(query, user)`, which must read only what that user may see."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import islice
from typing import Any, NamedTuple

from portal import clock
from portal.discovery import app_modules
from portal.tables.decode import folded
from portal.text import Text
from portal.web.language import say
from portal.web.navigation import entries_for, place_name

LONGEST_QUERY = 100
MOST = 10
"""Of each sort of thing. The answer says when there are more."""

_DAY = Text("Day", "Día")
_PAGES = Text("Pages", "Páginas")
_NEAR = {"ayer": -1, "yesterday": -1, "hoy": 0, "today": 0, "manana": 1, "tomorrow": 1, "pasadomanana": 2}
_MONTHS = (
    *("enero january", "febrero february", "marzo march", "abril april", "mayo may", "junio june", "julio july"),
    *("agosto august", "septiembre setiembre september", "octubre october", "noviembre november", "diciembre december"),
)


class Hit(NamedTuple):
    label: str
    url: str
    detail: str = ""


class Hits(NamedTuple):
    """What was found of one sort, the best first."""

    name: str
    title: Any
    hits: list[Hit]
    has_more: bool = False
    is_exact: bool = False
    """Whether the first is the very thing that was typed."""


class SearchQuery:
    """What a user typed. Case, accents and punctuation do not count, and every word must be found."""

    def __init__(self, typed: str) -> None:
        self.typed, self.whole = typed.strip(), folded(typed)
        self.words = [word for word in map(folded, typed.split()) if word]

    def matches(self, *texts: str) -> bool:
        plain = " ".join(map(folded, texts))
        return bool(self.words) and all(word in plain for word in self.words)

    def best(self, name: str, title: Any, rows: Iterable[tuple[str, Hit]]) -> Hits:
        """Of some matches, each with its code: the code that was typed, then those that begin so, then the rest."""
        ranked = sorted(rows, key=lambda row: (folded(row[0]) != self.whole, not folded(row[0]).startswith(self.whole)))
        is_exact = bool(ranked) and folded(ranked[0][0]) == self.whole
        return Hits(name, title, [hit for _code, hit in ranked[:MOST]], len(ranked) > MOST, is_exact)

    def first(self, name: str, title: Any, hits: Iterable[Hit]) -> Hits:
        """Of matches that are already in order, reading no more of them than it takes."""
        taken = list(islice(hits, MOST + 1))
        return Hits(name, title, taken[:MOST], len(taken) > MOST)

    @property
    def day(self) -> date | None:
        """The day that it names: 15/01/2021, 15/1, 2021-01-15, «15 de enero» or «mañana». The day comes first."""
        if self.whole in _NEAR:
            return clock.today() + timedelta(_NEAR[self.whole])
        parts = [part for part in re.split(r"[\s/.,-]+", self.typed.lower()) if part not in ("", "de", "del", "of")]
        if len(parts) not in (2, 3):
            return None
        if len(parts[0]) == 4 and parts[0].isdecimal():
            parts.reverse()
        elif _month(parts[0]) != parts[0]:
            parts[:2] = parts[1], parts[0]
        try:
            year = int(parts[2]) if len(parts) == 3 else clock.today().year
            day = date(year + 2000 * (year < 100), int(_month(parts[1])), int(parts[0]))
        except (ValueError, OverflowError):
            return None
        return day if 1990 <= day.year < 2200 else None


def _month(word: str) -> str:
    """The number of a month that is named in either language, whole or cut short. Any other word is left as it is."""
    begun = (n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split()))
    return str(next(begun, word)) if len(word) >= 3 else word


def search(typed: str, user: Any) -> list[Hits]:
    """Everything that matches and that the user may see, by sort, with exact matches first."""
    query = SearchQuery(typed)
    if not query.words:
        return []
    of_apps = (hits for module in app_modules("search") for hits in module.found(query, user))
    return sorted(
        (each for each in (*of_apps, *_in_menu(query, user)) if each.hits), key=lambda each: not each.is_exact
    )


def _in_menu(query: SearchQuery, user: Any) -> Iterator[Hits]:
    entries = [(entry, url, say(entry.label), place_name(entry.place, user)) for entry, url in entries_for(user)]
    if day := query.day:
        dated = [
            Hit(label, f"{url}?date={day}", place if place != label else "")
            for entry, url, label, place in entries
            if entry.dated
        ]
        yield Hits("days", f"{say(_DAY)} {day:%d/%m/%Y}", dated, is_exact=True)
    pages = (Hit(label, url, place if place != label else "") for _entry, url, label, place in entries)
    yield query.first("pages", _PAGES, (hit for hit in pages if query.matches(hit.label, hit.detail)))
