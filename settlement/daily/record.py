"""A results folder's files, with the `run.json` that says how they were made. It holds no clock and no path."""

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256
from importlib.metadata import version

import pandas as pd
from portal.tables.write import to_csv

from portal import __version__
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.text import Text

FORMAT = 1
_LIBRARIES = ("highspy", "numpy", "pandas", "scipy")


def result_files(
    command: str,
    case: DayCase,
    tables: Sequence[tuple[Schema, pd.DataFrame]],
    inputs: Mapping[str, str],
    warnings: Sequence[Text] = (),
    checks: Sequence[str] = (),
    iterations: Mapping[int, int] | None = None,
) -> dict[str, bytes]:
    files = {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables}
    record = {
        "format": FORMAT,
        "command": command,
        "date": case.date.isoformat(),
        "rules": case.rules.name,
        "versions": {"istmo": __version__} | {name: version(name) for name in _LIBRARIES},
        "inputs": dict(sorted(inputs.items())),
        "results": {name: sha256(content).hexdigest() for name, content in sorted(files.items())},
        "iterations": {str(period): int(count) for period, count in sorted((iterations or {}).items())},
        "warnings": [warning.as_json() for warning in warnings],
        "checks": list(checks),
    }
    return files | {"run.json": (json.dumps(record, ensure_ascii=False, indent=2) + "\n").encode()}
