"""What a calculation gives: its files, a DataFrame for each of them, and its warnings."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from istmo.cases import FilePath, Opened, path_of
from istmo.frames import from_csv
from portal.problems import Problem
from portal.tables.faults import refuse, shown
from portal.tables.folder import write_folder
from portal.tables.read_log import Reading, note, recording
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text

_NO_TABLE = Text("There is no table «{name}» here.", "Aquí no hay una tabla «{name}».")
_CHOOSE = Text("Use one of: {names}.", "Use una de estas: {names}.")
_NOT_AS_PUBLISHED = Text(
    "These results differ from the bundle's own, in {names}. `verify` says how, and why.",
    "Estos resultados difieren de los del paquete, en {names}. `verify` dice cómo y por qué.",
)


def schema_named(name: str, schemas: Mapping[str, Schema]) -> Schema:
    if name not in schemas:
        refuse(_NO_TABLE.format(name=shown(name)), _CHOOSE.format(names=", ".join(schemas)), "")
    return schemas[name]


class Results:
    """Result files. Each CSV file is also an attribute: `prices.csv` is the DataFrame `prices`."""

    files: Mapping[str, bytes]
    """By name, as the command writes them."""
    warnings: list[str]

    def __init__(self, files: Mapping[str, bytes], schemas: Mapping[str, Schema], warnings: Iterable[str]) -> None:
        self.files, self._schemas, self.warnings = files, schemas, list(warnings)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by name."""
        return {name: getattr(self, name) for name in self._schemas}

    def table(self, name: str, *, exact: bool = False) -> pd.DataFrame:
        """A fresh copy of one table. With `exact`, MW, prices and USD are `Decimal`s, whose sums are exact."""
        return from_csv(schema_named(name, self._schemas), self.files[f"{name}.csv"], exact)

    def write(self, folder: FilePath) -> Path:
        """Write all of the files, or none. Changes made to the DataFrames are not in them."""
        write_folder(out := path_of(folder), self.files)
        return out

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._schemas})

    def _described(self, what: str) -> str:
        return f"<{what}. Tables: {', '.join(self._schemas)}. Warnings: {len(self.warnings)}>"

    if not TYPE_CHECKING:  # Subclasses declare their tables, so that a type checker knows a misspelt one.

        def __getattr__(self, name: str) -> pd.DataFrame:
            if name not in (names := vars(self).get("_schemas", ())):
                raise AttributeError(f"{type(self).__name__} has no {name!r}. Its tables are: {', '.join(names)}.")
            return vars(self).setdefault(name, self.table(name))


@contextmanager
def all_unread() -> Iterator[Reading]:
    """Collect what was not read, for results with no `run.json` to list it. A command then prints every bit of it."""
    with recording(alone=True) as reading:
        yield reading
    for problem in reading.unread:
        note(problem)


class Calculation(Results):
    """The results of a calculation that is smaller than a whole day or auction."""

    unread: list[str]
    """The tables, columns and settings that were given and not used. `warnings` starts with them."""

    def __init__(
        self,
        files: Mapping[str, bytes],
        schemas: Iterable[Schema],
        unread: Iterable[Problem],
        warnings: Iterable[Text],
        language: str,
    ) -> None:
        self.unread = [problem.describe(language) for problem in unread]
        told = [*self.unread, *(warning.in_language(language) for warning in warnings)]
        super().__init__(files, {schema.name: schema for schema in schemas}, told)

    @cached_property
    def record(self) -> dict[str, Any]:
        """`run.json`, or nothing if this calculation writes none."""
        return json.loads(self.files.get("run.json", b"{}"))

    def __repr__(self) -> str:
        return self._described(type(self).__name__)


class Run(Results):
    """The results of a day or an auction, with the case that gave them."""

    record: dict[str, Any]
    """`run.json`."""
    rules: str
    settings: dict[str, Any]
    """`case.toml`, with any change that the call made."""
    unread: list[str]
    """The tables, columns and settings that were given and not used. `warnings` starts with them."""

    def __init__(
        self,
        source: Opened,
        inputs: Sequence[tuple[Schema, pd.DataFrame]],
        files: Mapping[str, bytes],
        schemas: Mapping[str, Schema],
        language: str,
        doubts: Sequence[Text] = (),
    ) -> None:
        """`inputs` are the case's tables in memory. `doubts` are warnings that `run.json` does not have."""
        self.record = json.loads(files["run.json"])
        self.rules, self.settings = self.record["rules"], source.settings()
        self.unread = [Problem.from_json(unread).describe(language) for unread in self.record.get("unread", ())]
        self._inputs, self._language = inputs, language
        told = [*_departures(source.published, files, schemas), *doubts, *map(Text.from_json, self.record["warnings"])]
        super().__init__(files, schemas, [*self.unread, *(warning.in_language(language) for warning in told)])

    @cached_property
    def inputs(self) -> dict[str, pd.DataFrame]:
        """The case's tables as they were read, by name, in the files' columns and units."""
        return {schema.name: from_csv(schema, to_csv(schema, frame)) for schema, frame in self._inputs}


def _departures(
    published: Mapping[str, bytes], files: Mapping[str, bytes], schemas: Mapping[str, Schema]
) -> list[Text]:
    """A bundle that was altered, or that an earlier release made, may not give the figures that it holds."""
    changed = [name for name in schemas if published.get(f"{name}.csv", files[f"{name}.csv"]) != files[f"{name}.csv"]]
    if not changed:
        return []
    from reports.bundles.calc.comparison import table_differences

    def differs(file: str, schema: Schema) -> bool:
        return any(table_differences(file, schema, published[file], files[file], True))

    names = [name for name in changed if differs(f"{name}.csv", schemas[name])]
    return [_NOT_AS_PUBLISHED.format(names=", ".join(names))] if names else []
