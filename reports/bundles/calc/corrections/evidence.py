"""What a correction's test may look at: a bundle's case, its published results, and the results of the repeat."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from reports.bundles.calc.comparison import Row, rows_of
from reports.bundles.calc.format import Files


class TextTables:
    """A folder's tables as text, by name: `tables["prices"]`. One that is missing has no rows."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self._read: dict[str, list[Row]] = {}

    def __getitem__(self, name: str) -> list[Row]:
        if name not in self._read:
            content = self.files.get(f"{name}.csv")
            self._read[name] = rows_of(content) if content else []
        return self._read[name]

    def keyed(self, name: str, *columns: str) -> dict[tuple[str, ...], Row]:
        return {tuple(row[column] for column in columns): row for row in self[name]}


@dataclass(frozen=True)
class Evidence:
    case: TextTables
    published: TextTables
    repeated: TextTables
    record: Mapping[str, Any] = field(default_factory=dict)
    """The `run.json` of the repeat."""


def grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)
