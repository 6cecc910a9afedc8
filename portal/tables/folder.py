"""Case folders in, and results folders out."""

import hashlib
import shutil
import uuid
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from portal.problems import BadInput, Problem, refuse_if_any
from portal.rulesets import rule_set
from portal.tables import day
from portal.tables.case import DayCase
from portal.tables.consistency import day_problems
from portal.tables.decode import folded
from portal.tables.faults import refuse
from portal.tables.read import read_sound_rows
from portal.tables.schema import Schema
from portal.tables.settings import SETTINGS_FILE, parse_settings, to_toml, typed_settings
from portal.tables.write import to_csv
from portal.text import Text

_EXTENSIONS = ("csv", "xlsx", "xlsm", "tsv", "txt", "xls", "xlsb", "ods")
"""The last three cannot be read, but must be refused and not taken for a missing table."""

_NO_FOLDER = Text("There is no such folder.", "La carpeta no existe.")
_GIVE_FOLDER = Text("Give the folder that holds the case's files.", "Indique la carpeta con los archivos del caso.")
_NO_SETTINGS = Text("The case has no such file.", "El caso no tiene este archivo.")
_ADD_SETTINGS = Text(
    "Add it, with the case's settings; for a day, a line such as date = 2021-01-15.",
    "Agréguelo con los ajustes del caso; para un día, una línea como date = 2021-01-15.",
)
_TWO_FILES = Text("{other} holds the same table.", "{other} contiene la misma tabla.")
_KEEP_ONE = Text("Keep only one of them in the folder.", "Deje solo uno de ellos en la carpeta.")
_NOT_A_FOLDER = Text("The results cannot go there: it is a file.", "Los resultados no pueden ir ahí: es un archivo.")
_OTHER_FOLDER = Text("Give a folder, new or existing.", "Indique una carpeta, nueva o existente.")


def read_settings(folder: Path) -> dict[str, Any]:
    """The folder's `case.toml`. `settings.typed_settings` checks its values."""
    found = [path for path in _files(folder) if _is_settings(path)]
    if not found:
        refuse(_NO_SETTINGS, _ADD_SETTINGS, SETTINGS_FILE)
    return parse_settings(found[0], found[0].name)


def table_files(folder: Path, schema: Schema) -> list[Path]:
    """The files named after a table, in either language and any case. Windows may have doubled the extension."""
    names = {folded(name) for name in (schema.name, *schema.title)}
    found = [path for path in _files(folder) if _is_table(path) and folded(path.name.partition(".")[0]) in names]
    return [path for path in found if folded(path.name.partition(".")[0]) == folded(schema.name)] or found


def read_sound_tables(
    folder: Path, schemas: Iterable[Schema]
) -> tuple[dict[str, pd.DataFrame], dict[str, list[Problem]]]:
    """The rows of each table that could be read, and the problems of the tables that have any."""
    tables, problems = {}, {}
    for schema in schemas:
        paths = table_files(folder, schema)
        tables[schema.name], found = read_sound_rows(schema, paths[0]) if paths else (schema.frame(), [])
        found += [Problem(_TWO_FILES.format(other=paths[0].name), _KEEP_ONE, path.name) for path in paths[1:]]
        if found:
            problems[schema.name] = found
    return tables, problems


def input_hashes(folder: Path) -> dict[str, str]:
    """The SHA-256 of the settings and of each table in the folder, by file name."""
    hashes = {}
    for path in _files(folder):
        if _is_table(path) or _is_settings(path):
            with path.open("rb") as file:
                hashes[path.name] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def read_day_case(folder: Path, *, network: bool = True) -> DayCase:
    """A day case, checked within and across its tables. With `network=False` its nodes need not be listed."""
    return read_day_case_with(folder, (), network=network)[0]


def read_day_case_with(
    folder: Path, others: Sequence[Schema], *, network: bool = True
) -> tuple[DayCase, dict[str, pd.DataFrame]]:
    """A day case and some more tables of the same folder, with the problems of all of them told at once."""
    tables, faulty = read_sound_tables(folder, (*day.INPUTS, *others))
    problems = [problem for found in faulty.values() for problem in found]
    problems += day_problems(tables, incomplete=faulty.keys(), network=network)
    try:
        settings = typed_settings(read_settings(folder), day.SETTINGS)
        date = settings.pop("date")
        rules = rule_set(date, settings.pop("rules").lower(), SETTINGS_FILE)
    except BadInput as error:
        raise BadInput([*error.problems, *problems]) from None
    refuse_if_any(problems)
    inputs: dict[str, Any] = {schema.name: tables[schema.name] for schema in day.INPUTS}
    if "file" not in inputs["guarantees"].attrs:
        inputs["guarantees"] = None
    return DayCase(date, rules, settings=settings, **inputs), {schema.name: tables[schema.name] for schema in others}


def day_case_files(case: DayCase) -> dict[str, bytes]:
    """The files of a case folder that `read_day_case` reads back as the same case."""
    files = {SETTINGS_FILE: to_toml({"date": case.date, "rules": case.rules.name, **case.settings})}
    for schema in day.INPUTS:
        if (frame := getattr(case, schema.name)) is not None:
            files[f"{schema.name}.csv"] = to_csv(schema, frame)
    return files


def write_folder(out: Path, files: Mapping[str, bytes]) -> None:
    """Write all of the files or none. Files of the same names are replaced, and others in the folder are kept."""
    if out.exists() and not out.is_dir():
        refuse(_NOT_A_FOLDER, _OTHER_FOLDER, str(out))
    existed = out.is_dir()
    staging = (out if existed else out.parent) / f".istmo-{uuid.uuid4().hex}"
    try:
        (staging / "new").mkdir(parents=True)
        for name, content in files.items():
            if Path(name).is_absolute() or ".." in Path(name).parts:
                raise ValueError(f"{name} is outside the folder")
            (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / "new" / name).write_bytes(content)
        if existed:
            _swap_in(staging, out, list(files))
        else:
            (staging / "new").rename(out)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap_in(staging: Path, out: Path, names: Sequence[str]) -> None:
    moves: list[tuple[Path, Path]] = []
    try:
        for number, name in enumerate(names):
            target = out / name
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_file():
                moves.append((target.rename(staging / str(number)), target))
            moves.append(((staging / "new" / name).rename(target), staging / "new" / name))
    except BaseException:
        for now, before in reversed(moves):
            now.rename(before)
        raise


def _files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        refuse(_NO_FOLDER, _GIVE_FOLDER, str(folder))
    return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))


def _is_table(path: Path) -> bool:
    extensions = path.name.lower().split(".")[1:]
    return bool(extensions) and all(extension in _EXTENSIONS for extension in extensions)


def _is_settings(path: Path) -> bool:
    return path.name.lower() in (SETTINGS_FILE, f"{SETTINGS_FILE}.txt")
