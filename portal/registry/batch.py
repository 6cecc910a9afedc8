"""The rows of one change, and what is wrong with them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from portal.problems import Problem
from portal.registry.models import Record
from portal.tables.faults import Faults
from portal.text import Text
from portal.web.schemas import records


def grouped(rows: Iterable[Any], key: Callable[[Any], Hashable]) -> dict[Any, list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


class Batch:
    """The rows that one change would put in a registry, and the problems found in them so far.

    `rows` are unsaved records. Those with no `valid_from` of their own take the dates given.
    """

    def __init__(self, model: type[Record], frame: pd.DataFrame, first: date | None, last: date | None) -> None:
        self.model, self.frame = model, frame
        self.rows: list[Any] = []
        for values in records(frame):
            start, end = values.pop("valid_from", None), values.pop("valid_to", None)
            values |= {"valid_from": start or first, "valid_to": end if start else end or last}
            self.rows.append(model(**values))
        self._places = {id(row): place for row, place in zip(self.rows, frame.index, strict=True)}
        self._faults = Faults(frame.attrs.get("file", ""))
        self._others: list[Problem] = []

    def codes(self, field: str) -> set[str]:
        return {getattr(row, field) for row in self.rows} - {""}

    def flag(self, row: Record, column: str, cause: Text, remedy: Text, /, **values: object) -> None:
        """Note a problem in one cell of a row. The texts may quote the row's `code`."""
        place = self._places[id(row)] if self._faults.file else None
        heading = self.frame.attrs.get("headers", {}).get(column, column)
        self._faults.add(place, heading, cause, remedy, code=row.code, **values)

    def adopt(self, problems: Iterable[Problem]) -> None:
        """Take in what a check of the whole frame found."""
        self._others += [p if self._faults.file else replace(p, file="", row=None) for p in problems]

    def drop(self, rows: Iterable[Record]) -> None:
        """Leave out of later checks the rows that are too wrong for them."""
        dropped = set(map(id, rows))
        self.rows = [row for row in self.rows if id(row) not in dropped]

    def problems(self) -> list[Problem]:
        return sorted([*self._others, *self._faults.problems()], key=lambda problem: problem.row or float("inf"))
