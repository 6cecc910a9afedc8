"""A table's columns, units and meaning, declared once. Reading, writing, templates and the manual follow from it.

In memory a table is a pandas DataFrame with one column for each `Column.field`. Exact quantities are integers there,
and their names say so: `declared_mw` in a file is `declared_kw` in memory, `amount_usd` is `amount_cents`, and `price`
is `price_cents`. A table that was read from a file has the file's row numbers as its index and the file's name in
`attrs["file"]`, so that later checks can still name the place of a problem.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from portal.text import Text


class Kind(Enum):
    """The kind of value that a column holds, which decides how it is read, held in memory and written."""

    ID = auto()
    """A code. Always text, whatever it looks like."""
    TEXT = auto()
    CHOICE = auto()
    YES_NO = auto()
    INTEGER = auto()
    PERIOD = auto()
    NUMBER = auto()
    """A physical quantity, held as a float."""
    MW = auto()
    """Power, or the energy of one period, held in whole kW."""
    PRICE = auto()
    """USD/MWh, held in whole cents per MWh."""
    USD = auto()
    """Money, held in whole cents."""
    DATE = auto()
    MONTH = auto()
    """Held as the date of the month's first day."""
    TIMESTAMP = auto()
    """Market time (UTC−6) to the millisecond, held without a zone."""


DECIMALS = {Kind.MW: 3, Kind.PRICE: 2, Kind.USD: 2}
_TEXTUAL = (Kind.ID, Kind.TEXT, Kind.CHOICE)
_DTYPES = {
    Kind.YES_NO: "bool",
    Kind.NUMBER: "float64",
    Kind.DATE: "object",
    Kind.MONTH: "object",
    Kind.TIMESTAMP: "datetime64[ms]",
}
_PLAIN = {"int64": int, "float64": float, "bool": bool}
_TEXT = pd.api.types.pandas_dtype("str")


@dataclass(frozen=True)
class Column:
    """One column of a table: its name in files, its kind of value, and what it accepts."""

    name: str
    kind: Kind
    label: Text
    """The heading that people see. It is accepted as a header too, in either language."""
    meaning: str = ""
    """One sentence for the manual."""
    optional: bool = False
    """A cell may be blank, and the column may be left out. Blank is `default`, else "", False or a missing value."""
    default: Any = None
    """What a blank cell stands for, in memory units: kW or cents."""
    minimum: float | None = None
    """The least value accepted, in the file's units: MW or USD. `maximum` is the greatest."""
    maximum: float | None = None
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """For `Kind.CHOICE`: each value, with the other ways in which people write it."""
    aliases: tuple[str, ...] = ()
    """Other headers that mean this column."""
    decimals: int | None = None
    """For `Kind.NUMBER`: the places written. With none, the number is written in full."""
    in_spanish: bool = False
    """For `Kind.CHOICE`: Spanish workbooks show each value's first other spelling."""

    def spelling(self, value: str, language: str) -> str:
        """How a workbook in this language shows one of the choices."""
        others = self.choices.get(value) if self.in_spanish and not language.startswith("en") else None
        return others[0] if others else value

    @property
    def field(self) -> str:
        """The column's name in memory."""
        if self.kind is Kind.MW:
            return self.name.removesuffix("mw") + "kw" if self.name.endswith("mw") else f"{self.name}_kw"
        if self.kind in (Kind.USD, Kind.PRICE):
            return f"{self.name.removesuffix('_usd')}_cents"
        return self.name

    @property
    def dtype(self) -> str:
        if self.kind in _TEXTUAL:
            return "str"
        return _DTYPES.get(self.kind, "Int64" if self.optional and self.default is None else "int64")

    @property
    def blank(self) -> Any:
        """What an empty cell of an optional column becomes."""
        if self.default is not None:
            return self.default
        return "" if self.kind in _TEXTUAL else False if self.kind is Kind.YES_NO else None

    def blanks(self, index: pd.Index) -> pd.Series:
        """The column where a table leaves it out. A missing date is None, as in an empty cell, and never NaN."""
        return pd.Series([self.blank] * len(index) if self.dtype == "object" else self.blank, index, self.dtype)


@dataclass(frozen=True)
class Schema:
    """One table, such as `offers`: its name, its columns and its key."""

    name: str
    """The file's name, without its extension."""
    title: Text
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """The columns that no two rows may share."""

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @property
    def fields(self) -> list[str]:
        return [column.field for column in self.columns]

    def frame(self, rows: Iterable[Sequence[Any] | Mapping[str, Any]] = ()) -> pd.DataFrame:
        """A table from rows in memory units (kW, cents): sequences in column order, or mappings by field.

        Optional columns may be left out. With no rows, the empty table.
        """
        fields = self.fields
        records = [row if isinstance(row, Mapping) else dict(zip(fields, row, strict=False)) for row in rows]
        return self._frame(records) if records else self._empty.copy()

    @cached_property
    def _empty(self) -> pd.DataFrame:
        return self._frame([])

    def _frame(self, records: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
        return pd.DataFrame({column.field: _values(column, records) for column in self.columns}, copy=False)


def _values(column: Column, records: Sequence[Mapping[str, Any]]) -> Any:
    """One column of a new table. Plain codes and numbers need no Series, which is slow to make and to align."""
    name, blank = column.field, column.blank
    values = [record.get(name, blank) if column.optional else record[name] for record in records]
    dtype, types = column.dtype, set(map(type, values))
    if dtype == "str" and types == {str}:
        return pd.array(values, _TEXT)
    if dtype in _PLAIN and types == {_PLAIN[dtype]}:
        return np.array(values, dtype)
    return pd.Series(values, dtype=dtype)
