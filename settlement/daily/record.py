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
) -> dict[str, bytes]:
    facts: dict[str, Any] = {"command": command, "date": case.date.isoformat(), "rules": case.rules.name}
    facts["iterations"] = {str(period): int(count) for period, count in sorted((iterations or {}).items())}
    with side_by_side() as each:
        contents = each(to_csv, *zip(*tables, strict=True))
        files = {f"{schema.name}.csv": content for (schema, _), content in zip(tables, contents, strict=True)}
    return with_record(files, facts, inputs, warnings, checks)
