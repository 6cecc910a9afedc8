"""Reads one day's rows out of a file whose `date` column may name several."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

import numpy as np
import pandas as pd

from portal.tables.faults import Faults
from portal.text import Text

_UNDATED = Text(
    "The row has no date, and the file covers several days.", "La fila no tiene fecha, y el archivo abarca varios días."
)
_DATE_EACH = Text("Write the date in every row.", "Escriba la fecha en todas las filas.")

_wanted: ContextVar[tuple[date | None, set[date]] | None] = ContextVar("one_day", default=None)


@contextmanager
def only_day(day: date | None) -> Iterator[set[date]]:
    """Inside the block, a table with several dates keeps only this day's rows. Yields all the dates that it had.

    The whole file is still read, so it has one decimal mark and one order of dates, and its rows keep their numbers.
    """
    found: set[date] = set()
    token = _wanted.set((day, found))
    try:
        yield found
    finally:
        _wanted.reset(token)


def rows_wanted(dates: pd.Series, unread: np.ndarray, heading: str, faults: Faults) -> np.ndarray:
    """Which rows to keep, given the column of dates and which of its cells could not be read."""
    if wanted := _wanted.get():
        day, found = wanted
        found.update(dates[~unread].dropna())
        if len(found) > 1:
            faults.add_rows(dates[dates.isna() & ~unread].to_frame("date"), heading, _UNDATED, _DATE_EACH)
            return (dates == day).to_numpy()
    return np.ones(len(dates), dtype=bool)
