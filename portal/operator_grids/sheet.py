"""What the three grids share: the files that they show, and the way in which what was typed is filed."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from portal.accounts.models import Role, User
from portal.operator_grids.calc.figures import Figures
from portal.problems import BadInput, Problem, Refused
from portal.registry.models import Node
from portal.submissions import current_files
from portal.submissions.intake import LATE, submit
from portal.submissions.models import Submission, SubmissionKind
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.hour_grid import HourGrid, HourRow

YESTERDAY = Text("Day before", "Día anterior")


def key_of(quantity: str, subject: str) -> str:
    return f"{quantity}:{subject}"


def parts_of(key: str) -> tuple[str, str]:
    quantity, _, subject = key.partition(":")
    return quantity, subject


@dataclass
class OperatorSheet:
    """One kind of an OS/OM's files for a day, as rows by 24 hours."""

    kind: ClassVar[SubmissionKind]
    schema: ClassVar[Schema]
    repeats: ClassVar[bool] = True
    """Whether a day with nothing filed starts from the day before."""

    user: User
    day: date
    may_start: bool = True
    """False once the gate has closed: the grid then shows only what is filed."""
    copying: bool = False
    """The user asked to start from the day before, whatever is filed."""

    def figures(self, table: pd.DataFrame) -> Figures:
        raise NotImplementedError

    def rows(self, added: Collection[str]) -> list[HourRow]:
        """The grid's rows, with those of the `added` keys that are the operator's to fill."""
        raise NotImplementedError

    def table(self, figures: Figures, grid: HourGrid, **answers: Any) -> pd.DataFrame:
        """The file's rows, from the grid's figures and the form's other fields. Raises `BadInput`."""
        raise NotImplementedError

    def addable(self) -> Mapping[str, str]:
        """The keys of the rows that may be added, each with its name."""
        return {}

    @cached_property
    def version(self) -> str:
        return current_files.version(self.day, self.kind, self.user)

    @cached_property
    def files(self) -> list[Submission]:
        """Every operator's file that counts. Of another's, only what is on a shared border may be shown."""
        return current_files.last_files(self.day, self.kind)

    @cached_property
    def filed(self) -> Submission | None:
        return self._own(self.files)

    @cached_property
    def filed_yesterday(self) -> Submission | None:
        return self._own(current_files.last_files(self.day - timedelta(days=1), self.kind))

    def _own(self, files: Iterable[Submission]) -> Submission | None:
        return next((file for file in files if file.organisation_id == self.user.organisation_id), None)

    @property
    def is_copy(self) -> bool:
        """Whether the grid starts from the day before, and so shows figures that are not filed."""
        wanted = self.copying or (self.repeats and not self.filed)
        return wanted and bool(self.filed_yesterday) and self.may_start

    @cached_property
    def starting_table(self) -> pd.DataFrame:
        return self.table_in(self.filed_yesterday if self.is_copy else self.filed)

    @cached_property
    def start(self) -> Figures:
        return self.figures(self.starting_table)

    @cached_property
    def yesterday(self) -> Figures:
        return self.figures(self.table_in(self.filed_yesterday))

    @cached_property
    def neighbours(self) -> dict[str, Figures]:
        """What the other OS/OMs have filed, by area."""
        theirs = [file for file in self.files if file.organisation.role == Role.OSOM and file != self.filed]
        return {file.organisation.area: self.figures(file.frame()) for file in theirs}

    @cached_property
    def from_eor(self) -> Figures:
        return self.figures(self.table_in(next((f for f in self.files if f.organisation.role == Role.EOR), None)))

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return {row.node: row for row in Node.objects.on(self.day).only("node", "name", "area").order_by("node")}

    def table_in(self, file: Submission | None) -> pd.DataFrame:
        return file.frame() if file else self.schema.frame()


def file_typed(sheet: OperatorSheet, *, user: User, grid: HourGrid, version: str, **answers: Any) -> Submission:
    """File a grid as a file is filed, and return its receipt.

    One that has errors or comes late keeps its receipt, but raises, so that the page still has what was typed.
    """
    table = sheet.table({parts_of(key): hours for key, hours in grid.read().items()}, grid, **answers)
    content = to_csv(sheet.schema, table)
    receipt = submit(user, sheet.day, sheet.kind, content, f"portal-{sheet.day}.csv", seen=version, typed=True)
    if receipt.state == Submission.State.REJECTED:
        raise BadInput(map(Problem.from_json, receipt.problems))
    if receipt.state == Submission.State.LATE:
        raise Refused(LATE.format(day=receipt.day, number=receipt.pk))
    return receipt
