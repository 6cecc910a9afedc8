"""The files of a day's results folder."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from auctions.record import with_record
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text
from portal.threads import side_by_side


def result_files(
    command: str,
    case: DayCase,
    tables: Sequence[tuple[Schema, pd.DataFrame]],
    inputs: Mapping[str, str],
    warnings: Sequence[Text] = (),
    checks: Sequence[str] = (),
    iterations: Mapping[int, int] | None = None,
    more: Mapping[str, Any] | None = None,
) -> dict[str, bytes]:
    """A results folder, by file name: a CSV file for each table, and `run.json` with any `more` keys."""
    facts: dict[str, Any] = {"command": command, "date": case.date.isoformat(), "rules": case.rules.name}
    facts["iterations"] = {str(period): int(count) for period, count in sorted((iterations or {}).items())}
    facts |= more or {}
    schemas, frames = zip(*sorted(tables, key=lambda table: -table[1].size), strict=True)
    with side_by_side() as each:  # The largest first, so that the threads end together.
        contents = dict(zip((schema.name for schema in schemas), each(to_csv, schemas, frames), strict=True))
    files = {f"{schema.name}.csv": contents[schema.name] for schema, _ in tables}
    return with_record(files, facts, inputs, warnings, checks)
