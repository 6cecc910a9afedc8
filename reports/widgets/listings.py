"""A table whose cells are links. The tag `{% listing %}` draws one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from reports.widgets.names import IN_WORDS

Row = Mapping[str, Any]
Linker = Callable[[Row], str]
_MAY_WRAP = ("constraint", "concept", "cause", "name", "vintage", "basis")


class Headline(NamedTuple):
    """One large figure at the top of a page."""

    label: Text | str
    value: str
    unit: Text | str = ""
    url: str = ""


@dataclass(frozen=True)
class Listing:
    name: str
    title: Text
    columns: tuple[Column, ...]
    frame: pd.DataFrame
    """It may hold more fields than the columns, for the links to use."""
    links: Mapping[str, Linker] = field(default_factory=dict)
    """For a column's field, the address that its cell opens in each row, or nothing."""
    totalled: bool = False
    """Amounts and energies add up in a last row."""
    minor: Collection[str] = ()
    """The names of the columns that a phone leaves out, so that the amounts stay in sight."""
    sided: Collection[Column] = ()
    """The columns of participants' amounts, which read «to pay» or «to collect». A download keeps their signs."""

    @property
    def schema(self) -> Schema:
        return Schema(self.name, self.title, self.columns)

    def headings(self) -> list[tuple[str, str]]:
        """Each column's heading, with its CSS classes."""
        return [(say(column.label), self._classes(column)) for column in self.columns]

    def rows(self, positions: range) -> list[SafeString]:
        part = records(self.frame.iloc[positions.start : positions.stop])
        opened = [(column, format_html('<td class="{}">', self._classes(column))) for column in self.columns]
        return [SafeString("".join([f"{td}{self._cell(column, row)}</td>" for column, td in opened])) for row in part]

    def totals(self) -> list[tuple[str, str]]:
        """The last row: the total and the CSS classes of each column after the first."""
        summed = (Kind.USD, Kind.MW, Kind.INTEGER)
        return [
            (display.cell(c, self.frame[c.field].sum(), c in self.sided) if c.kind in summed else "", self._classes(c))
            for c in self.columns[1:]
        ]

    def text(self, column: Column, row: Row) -> str:
        """A cell as a reader sees it, with its code in words."""
        value = row[column.field]
        if display.is_missing(value):
            return display.MISSING
        return (
            IN_WORDS[column.name](value)
            if column.name in IN_WORDS
            else display.cell(column, value, column in self.sided)
        )

    def _cell(self, column: Column, row: Row) -> str:
        """A cell's content as HTML, with its text and its address escaped."""
        text, link = conditional_escape(self.text(column, row)), self.links.get(column.field)
        if link and not display.is_missing(row[column.field]) and (url := link(row)):
            return f'<a href="{conditional_escape(url)}">{text}</a>'
        return text

    def _classes(self, column: Column) -> str:
        is_number = column.kind in display.NUMERIC and column.kind is not Kind.PERIOD
        style = "num" if is_number else "words" if column.name in _MAY_WRAP else "nowrap"
        return f"{style} wide-only" if column.name in self.minor else style
