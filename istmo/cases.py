"""The forms in which a case may be given (a folder, a bundle, DataFrames), each made into the folder that is read."""

import os
import re
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from istmo.frames import as_csv, cell
from portal.disk import is_portable
from portal.problems import Problem, refuse_if_any
from portal.tables import day
from portal.tables.case_files import entries, is_settings
from portal.tables.decode import content_of, folded, is_zip
from portal.tables.faults import refuse, shown
from portal.tables.folder import read_settings, write_folder
from portal.tables.read_log import as_first_release, recording
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.text import Text

FilePath = str | os.PathLike[str]
Case = FilePath | bytes | Mapping[str, pd.DataFrame | None]
"""A case folder; a bundle, as a file, as bytes or unzipped; or DataFrames by table name."""

_TABLE_NAME = re.compile(r"\w[\w ()-]{0,60}")

_NOT_A_PATH = Text("A path is needed here, and this is {given}.", "Aquí se necesita una ruta, y esto es {given}.")
_GIVE_PATH = Text(
    "Give the path as text or as a Path. A case may also be a dictionary of DataFrames by table name.",
    "Indique la ruta como texto o como Path. Un caso también puede ser un diccionario de DataFrames por tabla.",
)
_NOT_A_FRAME = Text("It is {given}, and not a DataFrame.", "Es {given}, y no un DataFrame.")
_GIVE_FRAME = Text(
    "Give each table as a DataFrame, and the date and other settings as arguments of their own.",
    "Dé cada tabla como DataFrame, y la fecha y los demás ajustes como argumentos aparte.",
)
_BAD_NAME = Text(
    "It is not a table's name, or it is given twice.", "No es el nombre de una tabla, o aparece dos veces."
)
_NAME_IT = Text(
    "Name each table once, as its file is named: nodes, lines…",
    "Nombre cada tabla una vez, como se llama su archivo: nodes, lines…",
)
_OTHER_RUN = Text("The bundle is not of this kind of run.", "El paquete no es de este tipo de corrida.")
_OTHER_FUNCTION = Text(
    "Give a day's bundle to `day`, and an auction's to `auction`.",
    "Use `day` para el paquete de un día, y `auction` para el de una subasta.",
)


@dataclass(frozen=True)
class Opened:
    folder: Path
    screening: Mapping[str, bytes] = field(default_factory=dict)
    """The files that say what a published day did not admit. Those with no rows are left out."""
    published: Mapping[str, bytes] = field(default_factory=dict)
    """The results in the bundle, if this very case gave them."""

    def settings(self) -> dict[str, Any]:
        return read_settings(self.folder)


def path_of(given: object) -> Path:
    if not isinstance(given, str | os.PathLike) or given == "":
        refuse(_NOT_A_PATH.format(given=_kind(given)), _GIVE_PATH, "")
    return Path(os.path.expanduser(given))


def _kind(value: object) -> str:
    return f"«{shown(value)}»" if isinstance(value, str) else type(value).__name__


@contextmanager
def opened(case: Case, command: str, changes: Mapping[str, Any], screening: Collection[str] = ()) -> Iterator[Opened]:
    """The case as a folder. The caller's own files are never changed.

    `changes` replace settings of the case, and one that is None does not. `screening` names the DataFrames that belong
    in a bundle's `screening/`.
    """
    changes = {str(key).lower(): _setting(value) for key, value in changes.items() if value is not None}
    source = case if isinstance(case, Mapping | bytes) else path_of(case)
    if isinstance(source, Path) and not changes and not _is_bundle(source) and not _is_unzipped(source):
        yield Opened(source)
        return
    with TemporaryDirectory(prefix="istmo-", ignore_cleanup_errors=True) as scratch:
        folder, first_release = Path(scratch, "case"), False
        refused: dict[str, bytes] = {}
        published: dict[str, bytes] = {}
        if isinstance(source, Mapping):
            files = _files(source)
            refused = {name: files.pop(name) for name in [*files] if name.removesuffix(".csv") in screening}
            write_folder(folder, files | {SETTINGS_FILE: b""})
        elif isinstance(source, bytes) or _is_bundle(source):
            refused, published, first_release = _unpack(source, command, folder)
        elif _is_unzipped(source):
            _mirror(source / "case", folder)
            refused = {path.name: content_of(path, path.name) for path in source.glob("screening/*.csv")}
        else:
            _mirror(source, folder)
        if changes:
            _change_settings(folder, changes)
        with as_first_release(first_release and not changes):
            with_rows = {name: content for name, content in refused.items() if b"\n" in content.strip()}
            yield Opened(folder, with_rows, {} if changes else published)


def _setting(value: Any) -> Any:
    return value if isinstance(value, int | float | Mapping | list | tuple) else cell(value)


def _is_bundle(path: Path) -> bool:
    """Whatever its name. A missing or damaged `.zip` is one too, so that it is not called a missing folder."""
    if path.suffix.lower() == ".zip" or not path.is_file():
        return path.suffix.lower() == ".zip" and not path.is_dir()
    with path.open("rb") as file:
        return is_zip(file.read(4))


def _is_unzipped(path: Path) -> bool:
    return (path / "bundle.json").is_file() and (path / "case").is_dir()


def _files(tables: Mapping[str, Any]) -> dict[str, bytes]:
    """A table that is None, or has no columns and no rows, is one that the case does not have."""
    files: dict[str, bytes] = {}
    problems = []
    for key, frame in tables.items():
        name = str(key).strip().lower().removesuffix(".csv")
        if frame is not None and not isinstance(frame, pd.DataFrame):
            problems.append(Problem(_NOT_A_FRAME.format(given=_kind(frame)), _GIVE_FRAME, str(shown(name))))
        elif not _TABLE_NAME.fullmatch(name) or not is_portable(f"{name}.csv") or f"{name}.csv" in files:
            problems.append(Problem(_BAD_NAME, _NAME_IT, str(shown(name))))
        elif frame is not None and frame.shape != (0, 0):
            files[f"{name}.csv"] = as_csv(frame)
    refuse_if_any(problems)
    return files


def bundle_source(given: FilePath | bytes) -> tuple[Path | bytes, str]:
    """A bundle as `read_bundle` takes it, with the name that messages give it."""
    return (given, "bundle.zip") if isinstance(given, bytes) else (path := path_of(given), path.name)


def _unpack(source: Path | bytes, command: str, folder: Path) -> tuple[dict[str, bytes], dict[str, bytes], bool]:
    """Write the bundle's case. Returns its screening, its results, and whether release 0.1.0 made it."""
    from reports.bundles.calc.format import CASE, RESULTS, SCREENING, read_bundle

    content, name = bundle_source(source)
    bundle = read_bundle(content, name)
    if bundle.record.get("command") != command:
        refuse(_OTHER_RUN, _OTHER_FUNCTION, name)
    write_folder(folder, bundle.folder(CASE))
    return bundle.folder(SCREENING), bundle.folder(RESULTS), bundle.manifest["versions"].get("istmo") == "0.1.0"


def _mirror(source: Path, folder: Path) -> None:
    """Links to all that the folder holds, so that the reader also sees, and names, what it does not use."""
    paths = entries(source)
    folder.mkdir()
    for path in paths:
        try:
            (folder / path.name).symlink_to(path.resolve(), path.is_dir())
        except OSError:  # Windows lets few accounts make links.
            (shutil.copytree if path.is_dir() else shutil.copyfile)(path, folder / path.name)


def _change_settings(folder: Path, changes: Mapping[str, Any]) -> None:
    """A change replaces the setting in either language: `rules` replaces `reglas`."""
    own = [path for path in entries(folder) if is_settings(path)]
    with recording(alone=True):
        settings = read_settings(folder) if own else {}
    replaced = {folded(label) for column in day.SETTINGS if column.name in changes for label in column.label}
    for path in own:
        path.unlink()
    kept = {key: value for key, value in settings.items() if folded(key) not in replaced}
    (folder / SETTINGS_FILE).write_bytes(to_toml({**kept, **changes}))
