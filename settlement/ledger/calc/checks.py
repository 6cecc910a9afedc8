"""What a source of money expects for a month, and what it lacks."""

from collections.abc import Iterable, Sequence
from datetime import date
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from portal.text import Text

_AND_MORE = Text("{some} and {count} more", "{some} y {count} más")


class CheckEffect(StrEnum):
    """What a gap does to the closing of its month, from the gravest down."""

    BLOCKS = "blocks"
    NEEDS_REASON = "needs_reason"
    WARNS = "warns"


class Gap(NamedTuple):
    """Something that a month lacks. If the month closes with it, the statement prints its `text`."""

    key: str
    """Names the gap where EOR gives its reason."""
    effect: CheckEffect
    text: Text
    remedy: Text | None = None


class ClosingCheck(NamedTuple):
    """One line of a month's checklist: how many of its things a source expects, and how many are there."""

    source: str
    title: Text
    expected: int
    found: int
    gaps: Sequence[Gap] = ()
    url: str = ""
    """The page on which EOR supplies what is missing."""

    @property
    def state(self) -> str:
        """The effect of its gravest gap, or `complete`."""
        return next((effect for effect in CheckEffect if any(gap.effect == effect for gap in self.gaps)), "complete")


def day_ranges(days: Iterable[date]) -> str:
    """Days of one month, as in "1–3, 7"."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(sorted(days)), lambda pair: pair[1].day - pair[0])]
    return ", ".join(f"{run[0].day}–{run[-1].day}" if len(run) > 1 else str(run[0].day) for run in runs)


def joined(parts: Iterable[Text], between: str = ", ", most: int | None = None) -> Text:
    """Several texts as one. Those past the first `most` are only counted."""
    every = list(parts)
    shown = every[:most]
    some = Text(between.join(part.en for part in shown), between.join(part.es for part in shown))
    return _AND_MORE.format(some=some, count=len(every) - len(shown)) if len(shown) < len(every) else some
