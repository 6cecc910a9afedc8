"""What an explanation is made of. One template draws them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
from django.http import Http404

from portal.text import Text
from portal.web import display
from portal.web.pages import Link
from portal.web.schemas import records
from portal.web.templatetags.istmo import hour
from reports.widgets.listings import Headline, Listing, Row


class Term(NamedTuple):
    """A named figure, with the address of its own explanation if it has one."""

    label: Text
    value: Text | str
    url: str = ""


class Formula(NamedTuple):
    """A calculation: in words, with its numbers in, and its result."""

    words: Text
    numbers: str
    result: str


@dataclass(frozen=True)
class Section:
    """One step of an explanation. `rule` cites the regulation behind it."""

    title: Text
    paragraphs: Sequence[Text] = ()
    formulas: Sequence[Formula] = ()
    terms: Sequence[Term] = ()
    listing: Listing | None = None
    links: Sequence[Link] = ()
    rule: Text | None = None


@dataclass(frozen=True)
class Explanation:
    """A page that explains one amount, price or event."""

    title: Text
    answer: Sequence[Text]
    """The whole story in a sentence or two, for a reader who goes no further."""
    sections: Sequence[Section | None]
    headlines: Sequence[Headline] = ()
    contract: str = ""
    agent: str = ""
    """The contract whose declarations, or the agent whose offers, lie behind it in uploaded files."""

    @property
    def reasoning(self) -> list[Section]:
        """The sections that have a formula or terms, or no table: those that are more than a table."""
        return [part for part in self.sections if part and (part.formulas or part.terms or not part.listing)]


def first_row(rows: pd.DataFrame) -> Row | None:
    return records(rows.iloc[:1])[0] if len(rows) else None


def the_row(rows: pd.DataFrame) -> Row:
    """The first row, or a 404 if there is none."""
    if (row := first_row(rows)) is None:
        raise Http404
    return row


def at_hour(subject: Text, period: int) -> Text:
    return Text("{subject} at {hour}", "{subject} a las {hour}").format(subject=subject, hour=hour(period))


def in_usd(cents: Any) -> str:
    return _with_unit(display.usd(cents), "USD")


def in_usd_per_mwh(cents: Any) -> str:
    return _with_unit(display.usd(cents), "USD/MWh")


def in_mw(kw: Any) -> str:
    return _with_unit(display.mw(kw), "MW")


def filled(pattern: str, *numbers: str) -> str:
    """A formula with its numbers in, each negative one in brackets."""
    shown = ("?" if n == display.MISSING else f"({n})" if n.startswith("−") else n for n in numbers)
    return pattern.format(*shown)


def _with_unit(number: str, unit: str) -> str:
    return number if number == display.MISSING else f"{number}\N{NO-BREAK SPACE}{unit}"
