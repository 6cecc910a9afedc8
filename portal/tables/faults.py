"""Collecting a file's problems, so that all of them are told at once."""

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import pandas as pd

from portal.problems import BadInput, Problem, printable
from portal.tables import bounds
from portal.text import Text

_MORE = Text(
    "There are at least {count} more problems in this file.", "Hay al menos {count} problemas más en este archivo."
)
_AGAIN = Text("Correct those listed, then try again.", "Corrija los indicados e inténtelo de nuevo.")


class BadCell(Exception):
    """A value that cannot be read. Whoever catches it knows where it stands."""

    def __init__(self, cause: Text, remedy: Text, **values: object) -> None:
        super().__init__(cause.en)
        self.cause, self.remedy = cause, remedy
        self.values = values

    def problem(self, cell: str) -> Problem:
        """The problem of a typed value, which has no file or row."""
        values = {"value": shown(cell), **self.values}
        return Problem(self.cause.format(**values), self.remedy.format(**values))


def refuse(cause: Text, remedy: Text, file: str, row: int | None = None, column: str = "") -> NoReturn:
    raise BadInput([Problem(cause, remedy, file, row, column)])


def shown(value: object) -> object:
    """A user's value as a message quotes it: short, and with nothing that a terminal would obey."""
    if not isinstance(value, str):
        return value
    text = printable(value[:61])
    return f"{text[:60]}…" if len(value) > 60 else text


class Faults:
    """The problems of one file: the first `bounds.PROBLEMS` of them, and a count of the rest."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._listed: list[Problem] = []
        self._unlisted = 0

    def __bool__(self) -> bool:
        return bool(self._listed)

    @property
    def full(self) -> bool:
        return len(self._listed) >= bounds.PROBLEMS

    def refuse(self) -> NoReturn:
        raise BadInput(self.problems())

    def add(self, row: int | None, column: str, cause: Text, remedy: Text, /, **values: object) -> None:
        if self.full:
            self._unlisted += 1
            return
        values = {name: value if name == "options" else shown(value) for name, value in values.items()}
        place = int(row) if row is not None and row > 0 else None
        self._listed.append(Problem(cause.format(**values), remedy.format(**values), self.file, place, column))

    def add_rows(self, rows: pd.DataFrame, column: str, cause: Text, remedy: Text, /, **values: object) -> None:
        """One problem for each row, whose index is its place. The texts may quote any of its fields."""
        room = max(0, bounds.PROBLEMS - len(self._listed))
        self._unlisted += max(0, len(rows) - room)
        records: Iterable[Mapping[Any, Any]] = rows.head(room).to_dict("records") if len(rows) else ()
        for row, record in zip(rows.index, records, strict=False):
            self.add(row, column, cause, remedy, **{**record, **values})

    def problems(self) -> list[Problem]:
        found = sorted(dict.fromkeys(self._listed), key=lambda problem: problem.row or 0)
        if self._unlisted:
            found.append(Problem(_MORE.format(count=bounds.spaced(self._unlisted)), _AGAIN, self.file))
        return found
