"""What a data set is, and what may be asked of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple, Protocol

import pandas as pd

from portal.market import period_start
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

LATEST, ALL = "latest", "all"
DATE = Column("date", Kind.DATE, Text("Day", "Día"))
VERSION = Column("version", Kind.INTEGER, Text("Version", "Versión"), optional=True)
START = Column("start", Kind.TEXT, Text("Start", "Inicio"))
END = Column("end", Kind.TEXT, Text("End", "Fin"))
PUBLISHED_AT = Column("published_at", Kind.TEXT, Text("Published", "Publicado"))
INSTANTS = (START, END, PUBLISHED_AT)
"""The columns of times. They are held as ISO 8601 text, because a table's own timestamps carry no offset."""


@dataclass(frozen=True)
class Query:
    """What a request asks of a data set: its days, its version, and the values that its columns must equal."""

    first: date | None = None
    last: date | None = None
    version: int | str = LATEST
    matching: Mapping[str, Any] = field(default_factory=dict)
    reader: Any = None
    """Who asks. Only the embargo on offers depends on it."""

    @property
    def days(self) -> tuple[date, date]:
        """The first and last days. An end that was not given is open."""
        return self.first or date.min, self.last or date.max


class Sliceable(Protocol):
    """A table, or something that reads only the slice of one that is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, part: slice) -> pd.DataFrame: ...


class Group(NamedTuple):
    """A heading of the catalogue, under which several data sets are listed."""

    title: Text
    about: Text


@dataclass(frozen=True)
class DataSet:
    """One open table: its name, its columns, and how to read it."""

    name: str
    group: Group
    title: Text
    about: Text
    own_columns: tuple[Column, ...]
    read: Callable[[Query], Sliceable]
    """Gives the rows that match a query, in a fixed order, with `own_columns`."""
    versioned: bool = False
    """It is read from the files of published runs: a limited number of days at once, and any version."""
    check: Callable[[Query], object] = lambda query: None
    """Raises the `BadInput` that `read` would, without reading."""
    latest_day: Callable[[], date | None] = lambda: None
    """The day that its page offers, where that is not the day of the latest predispatch."""

    @property
    def columns(self) -> tuple[Column, ...]:
        """All of its columns: its own, and beside each period the time at which it starts or ends."""
        hours = {"period": (START, END), "first_period": (START,), "last_period": (END,)}
        return tuple(c for own in self.own_columns for c in (own, *hours.get(own.name, ())))

    @property
    def schema(self) -> Schema:
        return Schema(self.name, self.title, self.columns)

    @property
    def filters(self) -> list[Column]:
        return [column for column in self.own_columns if column.kind in (Kind.ID, Kind.CHOICE, Kind.PERIOD)]

    def completed(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that `read` gave, with the start and end of their periods added."""
        first, last = ("period", "period") if "period" in rows else ("first_period", "last_period")
        if first in rows:
            rows = rows.assign(start=_instants(rows["date"], rows[first]), end=_instants(rows["date"], rows[last] + 1))
        return rows[self.schema.fields]


def optional(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, optional=True) for column in columns)


def _instants(days: pd.Series, periods: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(days)
    texts = pd.array([period_start(day, hour).isoformat() for day in distinct for hour in range(25)], "str")
    return pd.Series(texts.take(25 * codes + periods.to_numpy("int64")), days.index)
