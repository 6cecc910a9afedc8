"""The `run.json` that says how a results folder was made. It holds no clock and no path."""

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from portal import __version__
from portal.tables.read_log import Reading
from portal.text import Text

FORMAT = 1
RECORD_FILE = "run.json"
_LIBRARIES = ("clarabel", "highspy", "numpy", "pandas", "scipy")


def with_record(
    files: Mapping[str, bytes],
    facts: Mapping[str, Any],
    inputs: Mapping[str, str],
    warnings: Sequence[Text],
    checks: Sequence[str],
) -> dict[str, bytes]:
    """The result files and their record. `facts` are the command's own keys; `inputs`, the case's hashes.

    If `inputs` is a `Reading` that passed something over, the record lists that under `unread`.
    """
    record = {
        "format": FORMAT,
        **facts,
        "versions": {"istmo": __version__} | {name: _version(name) for name in _LIBRARIES},
        "inputs": dict(sorted(inputs.items())),
        "results": {name: sha256(content).hexdigest() for name, content in sorted(files.items())},
        "warnings": [warning.as_json() for warning in warnings],
        "checks": list(checks),
    }
    if isinstance(inputs, Reading) and inputs.unread:
        record["unread"] = [unread.as_json() for unread in inputs.unread]
    return {**files, RECORD_FILE: as_json(record)}


def _version(library: str) -> str:
    """A library's version, from the name of the folder that the installer left: far quicker than its metadata."""
    spec = find_spec(library)
    found = list(Path(spec.origin).parent.parent.glob(f"{library}-*.dist-info")) if spec and spec.origin else []
    if len(found) == 1:
        return found[0].stem.removeprefix(f"{library}-")
    from importlib.metadata import version

    return version(library)


def naming_inputs(results: Mapping[str, bytes], inputs: Mapping[str, str]) -> dict[str, bytes]:
    """The same results, with a record that lists other inputs' hashes.

    A published record lists the admitted case, which has no guarantees: with their hash, anyone could test guesses at
    the agents' balances.
    """
    record = json.loads(results[RECORD_FILE]) | {"inputs": dict(sorted(inputs.items()))}
    return {**results, RECORD_FILE: as_json(record)}


def as_json(value: Mapping[str, Any]) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=2) + "\n").encode()
