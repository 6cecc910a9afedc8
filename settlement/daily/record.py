"""The files of a day's results folder."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from auctions.record import with_record
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text


def result_files(
    command: str,
    case: DayCase,
    tables: Sequence[tuple[Schema, pd.DataFrame]],
    inputs: Mapping[str, str],
    warnings: Sequence[Text] = (),
    checks: Sequence[str] = (),
    iterations: Mapping[int, int] | None = None,
) -> dict[str, bytes]:
    facts: dict[str, Any] = {"command": command, "date": case.date.isoformat(), "rules": case.rules.name}
    facts["iterations"] = {str(period): int(count) for period, count in sorted((iterations or {}).items())}
    files = {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables}
    return with_record(files, facts, inputs, warnings, checks)
