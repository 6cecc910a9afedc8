"""Whether a bundle is whole, and whether its inputs give its results."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from auctions.record import RECORD_FILE
from portal.problems import BadInput, RunFailed
from portal.progress import Progress, share_of, silent
from portal.tables.faults import shown
from portal.tables.read_log import as_first_release
from portal.text import Text
from reports.bundles.calc.comparison import extra, lacking, record_differences, table_differences, value_differences
from reports.bundles.calc.corrections.attribution import Corrected, attribute
from reports.bundles.calc.corrections.evidence import Evidence, TextTables
from reports.bundles.calc.corrections.table import corrections_since, release
from reports.bundles.calc.earlier import left_out, unsettled
from reports.bundles.calc.engines import engine_of, repeat, result_schemas
from reports.bundles.calc.format import CASE, MANIFEST, RESULTS, SUMMARY, Bundle, Files, hashes

ACCOUNT = ("warnings", "checks", "iterations", "first_step_mw", "last_step_mw", "solver", "unread")
"""The keys of `run.json` that tell how the solver got there. A difference in them is a note, not a failure.

Another processor may take another way to the same figures.
"""
_OWN_CHECK = ("versions", "inputs", "results")
_FIRST_RELEASE = (0, 1, 0)

_CHANGED = Text("{path}: it does not have the hash that {source} lists.", "{path}: no tiene el hash que da {source}.")
_UNLISTED = Text("{path}: {source} does not list it.", "{path}: no figura en {source}.")
_NOT_THAT_ONE = Text(
    "This is not the bundle with the fingerprint {expected}.", "Este no es el paquete con la huella {expected}."
)
_NO_REPEAT = Text("The inputs give no results: {reason}", "Los datos de entrada no dan resultados: {reason}")
_OTHER_VERSION = Text(
    "The bundle was made with {name} {theirs}, and this is {ours}.",
    "El paquete se hizo con {name} {theirs}, y esta es la versión {ours}.",
)
_OTHER_WAY = Text(
    "run.json tells of other warnings, checks or iterations than the repeat had. They are not figures of the result.",
    "run.json relata avisos, verificaciones o iteraciones distintos a los repetidos. No son cifras del resultado.",
)
_ADDED_SINCE = Text(
    "Only what the bundle holds was compared: later versions may write more.",
    "Solo se comparó lo que el paquete contiene: las versiones posteriores pueden escribir más.",
)


@dataclass(frozen=True)
class BundleCheck:
    """What repeating a bundle found."""

    differences: list[Text]
    """The differences that no correction accounts for. With none, and nothing `corrected`, it is verified."""
    notes: list[Text]
    tables: int = 0
    """How many result tables were compared. Zero if the inputs gave no results."""
    corrected: list[Corrected] = field(default_factory=list)
    """The figures that moved because a later release mended a fault."""


def verify(bundle: Bundle, fingerprint: str = "", progress: Progress = silent) -> BundleCheck:
    """Check a bundle's hashes, run its inputs again, and compare every figure with the published one.

    The run is repeated even if a hash is wrong, so that the verdict names the figure and not only its file.
    """
    manifest, record = bundle.manifest, bundle.record
    broken = list(_hash_faults(manifest["files"], hashes(bundle.files), "", MANIFEST))
    if fingerprint and fingerprint.strip().lower() != bundle.fingerprint:
        broken.append(_NOT_THAT_ONE.format(expected=shown(fingerprint)))
    published = bundle.folder(RESULTS)
    del published[RECORD_FILE]
    unrecorded = [
        *_hash_faults(record.get("inputs"), hashes(bundle.folder(CASE)), f"{CASE}/", RECORD_FILE),
        *_hash_faults(record.get("results"), hashes(published), f"{RESULTS}/", RECORD_FILE),
        *value_differences(MANIFEST, _summary(manifest), _summary(record)),
    ]
    made_by = release(manifest["versions"].get("istmo"))
    try:
        with as_first_release(made_by == _FIRST_RELEASE):
            repeated = repeat(bundle, share_of(progress, 0.05, 0.95))
    except (BadInput, RunFailed) as error:
        return BundleCheck([*map(_why, _reasons(error)), *(broken or unrecorded)], [])
    ours = json.loads(repeated.pop(RECORD_FILE))
    engine = engine_of(ours)
    older = _FIRST_RELEASE <= made_by < release(ours["versions"]["istmo"])
    differences = [
        *(left_out(bundle, ".".join(map(str, made_by)), engine) if older else ()),
        *_result_differences(published, repeated, ours, older),
        *record_differences(RECORD_FILE, _figures(record), _figures(ours), older),
    ]
    evidence = Evidence(TextTables(bundle.folder(CASE)), TextTables(published), TextTables(repeated), ours)
    since = corrections_since(made_by, engine) if older and not (broken or unrecorded) else []
    corrected, differences = attribute(differences, since, evidence)
    differences += unsettled(bundle, corrected)
    notes = [
        _OTHER_VERSION.format(name=name, theirs=shown(str(manifest["versions"].get(name))), ours=version)
        for name, version in ours["versions"].items()
        if manifest["versions"].get(name) != version
    ]
    if older:
        notes.append(_ADDED_SINCE)
    elif not differences and _without(record, *_OWN_CHECK) != _without(ours, *_OWN_CHECK):
        notes.append(_OTHER_WAY)
    return BundleCheck([*(broken or unrecorded), *differences], notes, len(published), corrected)


def _hash_faults(listed: Any, found: Mapping[str, str], folder: str, source: str) -> Iterator[Text]:
    listed = listed if isinstance(listed, dict) else {}
    for name in sorted({*listed, *found}):
        path = f"{folder}{shown(name)}"
        if name not in found:
            yield lacking(path)
        elif listed.get(name) != found[name]:
            yield (_CHANGED if name in listed else _UNLISTED).format(path=path, source=source)


def _result_differences(published: Files, repeated: Files, record: Mapping[str, Any], older: bool) -> Iterator[Text]:
    schemas = result_schemas(record["command"], record["rules"])
    for name in sorted({*published, *repeated}):
        if name not in repeated:
            yield extra(name)
        elif name in published:
            yield from table_differences(name, schemas[name], published[name], repeated[name], older)
        elif not older:
            yield lacking(name)


def _reasons(error: BadInput | RunFailed) -> list[Text]:
    if isinstance(error, RunFailed):
        return error.reasons
    return [problem.as_text() for problem in error.problems]


def _why(reason: Text) -> Text:
    return _NO_REPEAT.format(reason=reason)


def _summary(told: Mapping[str, Any]) -> dict[str, Any]:
    return {key: told.get(key) for key in SUMMARY}


def _figures(record: Mapping[str, Any]) -> dict[str, Any]:
    return _without(record, *ACCOUNT, *_OWN_CHECK)


def _without(record: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    """A `run.json` without these keys. In an auction's, the entry of each month loses them too."""

    def cut(entry: Any) -> Any:
        return {key: value for key, value in entry.items() if key not in keys} if isinstance(entry, dict) else entry

    months = record.get("months")
    return cut(record) | ({"months": [*map(cut, months)]} if isinstance(months, list) else {})
