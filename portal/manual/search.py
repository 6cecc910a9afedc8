"""Searches the guides' sections, without regard to case, accents, or the endings of Spanish words."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from portal.manual.guides import NAMES, OF_ROLE, GuideSection, guide
from portal.tables.decode import folded
from portal.text import Text
from portal.web.access import role_of
from portal.web.finder import Hit, Hits, SearchQuery

MANUAL = Text("Manual", "Manual")
_WORD = re.compile(r"[^\W_]+")
_ACCENT_APART = re.compile("[\u0300-\u036f]")
_ENDING = re.compile(r"(?<=[a-z]{3})(?:(?:a?cion|ador|ad|id|ar|er|ir)?[aeo]?s?)$")
_IDLE = re.compile(r"a|al|como|con|cual|de|del|donde|el|en|es|hago|la|las|lo|los|me|mis?|para|por|puedo|que|se|una?|y")
_BEFORE, _SHOWN = 8, 32
"""Words of an excerpt: before the first that was found, and in all."""


class Passage(NamedTuple):
    section: GuideSection
    guide_title: str
    excerpt: list[tuple[str, bool]]
    """Its words, each with whether it was asked for."""


def passages(typed: str, user: Any) -> list[Passage]:
    """The sections that have every word: the reader's own guides first, then by the words in the title and the text."""
    words = _words(typed)
    stems = {_ENDING.sub("", word) for word in [word for word in words if not _IDLE.fullmatch(word)] or words}
    own = (OF_ROLE[role_of(user)], "primeros-pasos", "publico")
    ranked = []
    for section, title, text in _index():
        counts = [sum(word.startswith(stem) for word in (*title, *text)) for stem in stems]
        if counts and all(counts):
            in_title = sum(any(word.startswith(stem) for word in title) for stem in stems)
            ranked.append(((in_title + (section.guide in own), section.guide == own[0], sum(counts)), section))
    ranked.sort(key=lambda pair: pair[0], reverse=True)
    return [Passage(section, guide(section.guide).title, _excerpt(section.text, tuple(stems))) for _, section in ranked]


def found(query: SearchQuery, user: Any) -> Iterator[Hits]:
    """The manual's part of the portal's search box. A code or a day is not a question for it."""
    if not query.day and not any(letter.isdecimal() for letter in query.whole):
        hits = (Hit(each.section.title, each.section.url, each.guide_title) for each in passages(query.typed, user))
        yield query.first("manual", MANUAL, hits)


def _words(text: str) -> list[str]:
    return [word for word in map(folded, _WORD.findall(_ACCENT_APART.sub("", text))) if word]


@cache
def _index() -> Sequence[tuple[GuideSection, list[str], list[str]]]:
    sections = (section for name in NAMES for section in guide(name).sections if section.text)
    return [(section, _words(section.title), _words(section.text)) for section in sections]


def _excerpt(text: str, stems: tuple[str, ...]) -> list[tuple[str, bool]]:
    marked = [(piece, any(word.startswith(stems) for word in _words(piece))) for piece in text.split()]
    start = max(0, next((at for at, (_, asked) in enumerate(marked) if asked), 0) - _BEFORE)
    more = [("…", False)]
    return more * (start > 0) + marked[start : start + _SHOWN] + more * (start + _SHOWN < len(marked))
