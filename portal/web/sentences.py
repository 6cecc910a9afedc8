"""Sentences that are put together from figures, in the reader's language."""

from collections.abc import Sequence

from portal.text import Text
from portal.web.language import say

_MOST_NAMED = 3


def sentence(en: str, es: str, **values: object) -> str:
    """A sentence with its `{placeholders}` filled."""
    return say(Text(en, es).format(**values))


def listed(names: Sequence[str]) -> str:
    """Names in a sentence: `A, B and C`. Past three, the rest are counted."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], sentence("{n} more", "{n} más", n=len(names) - _MOST_NAMED + 1)]
    if len(names) < 2:
        return "".join(names)
    return sentence("{first} and {last}", "{first} y {last}", first=", ".join(names[:-1]), last=names[-1])
