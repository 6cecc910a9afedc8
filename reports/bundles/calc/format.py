"""The zip file: `bundle.json`, which says what the run is and lists every hash, and three folders of files."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from auctions.record import RECORD_FILE, as_json
from portal.archives import zipped
from portal.disk import is_portable
from portal.tables import bounds
from portal.tables.archive import unzipped
from portal.tables.decode import content_of
from portal.tables.faults import refuse, shown
from portal.text import Text

FORMAT = 1
MANIFEST = "bundle.json"
CASE, SCREENING, RESULTS = "case", "screening", "results"
SUMMARY = ("command", "date", "called_on", "rules", "versions")
"""The keys of `run.json` that the manifest repeats."""

Files = Mapping[str, bytes]

_PATH = re.compile(rf"({CASE}|{SCREENING}|{RESULTS})/[a-z_]{{1,60}}\.[a-z]{{3,4}}")
_JSON_BYTES = 5 * bounds.MEGABYTE

_NO_MANIFEST = Text("It is not a run's bundle: it has no {name}.", "No es el paquete de una corrida: no tiene {name}.")
_UNREADABLE = Text("The file cannot be understood.", "No se puede interpretar el archivo.")
_FOREIGN = Text("«{name}» does not belong in a bundle.", "«{name}» no pertenece a un paquete.")
_GET_ONE = Text(
    "Download the bundle from the portal, and give it as it came.",
    "Descargue el paquete del portal y úselo tal como vino.",
)
_NEWER = Text(
    "The bundle has format {found}, and this version of Istmo reads up to {known}.",
    "El paquete tiene el formato {found}, y esta versión de Istmo lee hasta el {known}.",
)
_UPGRADE = Text("Install a later version.", "Instale una versión posterior.")


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def hashes(files: Files) -> dict[str, str]:
    return {name: digest(content) for name, content in sorted(files.items())}


@dataclass(frozen=True)
class Bundle:
    """A run's inputs and results, with the manifest that lists their hashes."""

    listing: bytes
    """`bundle.json`, as written."""
    files: Files
    """All the others, by their path in the archive."""

    @classmethod
    def of(cls, parts: Mapping[str, Files], publication: Mapping[str, Any] | None = None) -> "Bundle":
        """Pack a run.

        `parts` has the files of each folder, and `publication` says what the portal published, and when.
        """
        files = {f"{folder}/{name}": part[name] for folder, part in parts.items() for name in sorted(part)}
        record = json.loads(parts[RESULTS][RECORD_FILE])
        summary = {key: record[key] for key in SUMMARY if key in record}
        return cls(as_json({"format": FORMAT, **summary, "publication": publication, "files": hashes(files)}), files)

    @property
    def fingerprint(self) -> str:
        """The SHA-256 of `bundle.json`.

        That lists every other hash, so this stands for the bundle, however it is zipped.
        """
        return digest(self.listing)

    @property
    def manifest(self) -> dict[str, Any]:
        return _object_in(self.listing, MANIFEST)

    @property
    def record(self) -> dict[str, Any]:
        path = f"{RESULTS}/{RECORD_FILE}"
        return _object_in(self.files[path], path)

    def folder(self, name: str) -> dict[str, bytes]:
        return {path.partition("/")[2]: file for path, file in self.files.items() if path.startswith(f"{name}/")}

    def zipped(self) -> bytes:
        return zipped({MANIFEST: self.listing, **self.files})


def read_bundle(source: Path | bytes, name: str = "bundle.zip") -> Bundle:
    """Open a bundle's zip file. Raises `BadInput` unless it has a bundle's shape; `verify` checks its figures."""
    files = unzipped(content_of(source, name), name, bounds.UNZIPPED_BYTES)
    # Someone who unzips a bundle and zips its folder again adds one level.
    top = next((path.removesuffix(MANIFEST) for path in files if path.endswith(f"/{MANIFEST}")), "")
    files = {path.removeprefix(top): content for path, content in files.items()} if _all_in(top, files) else files
    if MANIFEST not in files:
        refuse(_NO_MANIFEST.format(name=MANIFEST), _GET_ONE, name)
    bundle = Bundle(files.pop(MANIFEST), files)
    manifest = bundle.manifest
    if type(found := manifest.get("format")) is int and found > FORMAT:
        refuse(_NEWER.format(found=shown(str(found)), known=FORMAT), _UPGRADE, name)
    if found != FORMAT or not all(isinstance(manifest.get(key), dict) for key in ("files", "versions")):
        refuse(_UNREADABLE, _GET_ONE, MANIFEST)
    for path in (*files, *manifest["files"]):
        if not (_PATH.fullmatch(path) and is_portable(path)):
            refuse(_FOREIGN.format(name=shown(path)), _GET_ONE, name)
    if (record := f"{RESULTS}/{RECORD_FILE}") not in files:
        refuse(_NO_MANIFEST.format(name=record), _GET_ONE, name)
    return bundle


def _all_in(folder: str, files: Files) -> bool:
    return all(path.startswith(folder) for path in files)


def _object_in(content: bytes, name: str) -> dict[str, Any]:
    try:
        value = json.loads(content_of(content, name, _JSON_BYTES))
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        refuse(_UNREADABLE, _GET_ONE, name)
    return value
