"""Reads a case from its folder, and writes results to a folder."""

import hashlib
import shutil
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextvars import Context, copy_context
from pathlib import Path
from typing import Any

import pandas as pd

from portal.disk import is_portable, patiently
from portal.problems import BadInput, Problem, refuse_if_any
from portal.rulesets import rule_set
from portal.tables import bounds, day
from portal.tables.case import DayCase
from portal.tables.case_files import entries, is_settings, is_table, judge_other_files, named_after
from portal.tables.consistency import day_problems
from portal.tables.faults import refuse, shown
from portal.tables.read import read_sound_rows
from portal.tables.read_log import current, note, recording
from portal.tables.schema import Column, Schema
from portal.tables.settings import SETTINGS_FILE, parse_settings, to_toml, typed_settings
from portal.tables.write import to_csv
from portal.text import Text
from portal.threads import side_by_side

_SHARED_BYTES = 1_000_000, 100_000_000
"""The sizes of case whose files are read in parallel. A smaller one gains nothing; a larger takes too much memory."""

_NO_SETTINGS = Text("The case has no such file.", "El caso no tiene este archivo.")
_ADD_SETTINGS = Text(
    "Add it, with the case's settings; for a day, a line such as date = 2021-01-15.",
    "Agréguelo con los ajustes del caso; para un día, una línea como date = 2021-01-15.",
)
_UNREAD_KEY = Text("The setting was not read.", "El ajuste no se leyó.")
_CHECK_KEY = Text("Check its name in the file reference.", "Revise su nombre en la referencia de archivos.")
_TWO_FILES = Text("{other} holds the same table.", "{other} contiene la misma tabla.")
_KEEP_ONE = Text("Keep only one of them in the folder.", "Deje solo uno de ellos en la carpeta.")
_NOT_A_FOLDER = Text("The results cannot go there: it is a file.", "Los resultados no pueden ir ahí: es un archivo.")
_OTHER_FOLDER = Text("Give a folder, new or existing.", "Indique una carpeta, nueva o existente.")


def read_settings(folder: Path) -> dict[str, Any]:
    """The folder's `case.toml`. `settings.typed_settings` checks its values."""
    found = [path for path in entries(folder) if is_settings(path)]
    if not found:
        refuse(_NO_SETTINGS, _ADD_SETTINGS, SETTINGS_FILE)
    refuse_if_any(_rivals(found))
    _record(found[0])
    return parse_settings(found[0], found[0].name)


def case_settings(folder: Path, columns: Iterable[Column]) -> dict[str, Any]:
    """The folder's settings, typed. Any other key counts as unread until a later `typed_settings` takes it."""
    settings = read_settings(folder)
    for key in settings:
        note(Problem(_UNREAD_KEY, _CHECK_KEY, SETTINGS_FILE, None, str(shown(key))))
    return typed_settings(settings, columns)


def table_files(folder: Path, schema: Schema) -> list[Path]:
    """The files named after a table, in either language and any case, or as a copy of one that is."""
    return named_after(schema, entries(folder))


def read_sound_tables(
    folder: Path, schemas: Iterable[Schema]
) -> tuple[dict[str, pd.DataFrame], dict[str, list[Problem]]]:
    """The rows of each table that could be read, and the problems of the tables that have any.

    `schemas` are all of the case's tables, since any other file is named as unread, or refused.
    """
    listed = entries(folder)
    chosen = {schema: named_after(schema, listed) for schema in schemas}
    tables, problems = {}, judge_other_files(folder, chosen)
    read = _read_together({schema: paths[0] for schema, paths in chosen.items() if paths})
    for schema, paths in chosen.items():
        tables[schema.name], found, unread = read[schema] if paths else (schema.frame(), [], [])
        for passed_over in unread:
            note(passed_over)
        if paths:
            _record(paths[0])
        if found := found + _rivals(paths):
            problems.setdefault(schema.name, []).extend(found)
    return tables, problems


def _read_together(files: Mapping[Schema, Path]) -> dict[Schema, tuple[pd.DataFrame, list[Problem], list[Problem]]]:
    """Each file's rows, its problems and what was not read in it. A large file is read while the small ones are."""

    def read(schema: Schema) -> tuple[pd.DataFrame, list[Problem], list[Problem]]:
        with recording(alone=True) as own:
            return *read_sound_rows(schema, files[schema]), own.unread

    sizes = {schema: path.stat().st_size for schema, path in files.items()}
    order = sorted(files, key=lambda schema: -sizes[schema])
    with side_by_side(_SHARED_BYTES[0] < sum(sizes.values()) < _SHARED_BYTES[1]) as each:
        found = each(Context.run, [copy_context() for _ in order], [read] * len(order), order)
        return dict(zip(order, found, strict=True))


def _rivals(paths: Sequence[Path]) -> list[Problem]:
    """The problems of further files for a table whose first file is read. An exact copy of it is only noted."""
    problems = []
    for path in paths[1:]:
        problem = Problem(_TWO_FILES.format(other=paths[0].name), _KEEP_ONE, path.name)
        if _hash(path) == _hash(paths[0]):
            note(problem)
        else:
            problems.append(problem)
    return problems


def input_hashes(folder: Path) -> dict[str, str]:
    """The SHA-256 of the settings and of each table in the folder, by file name.

    Use it on a folder that Istmo wrote. For a user's, `read_log.recording()` gives the files that were really read.
    """
    return {path.name: _hash(path) for path in entries(folder) if is_table(path) or is_settings(path)}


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
        settings = case_settings(folder, day.SETTINGS)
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
    staging = (out if existed else out.parent) / f".istmo-{uuid.uuid4().hex[:12]}"
    try:
        (staging / "new").mkdir(parents=True)
        for name, content in files.items():
            if not is_portable(name):
                raise ValueError(f"{name} is outside the folder, or is a name that Windows reserves")
            (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / "new" / name).write_bytes(content)
        if existed:
            _swap_in(staging, out, list(files))
        else:
            _move(staging / "new", out)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap_in(staging: Path, out: Path, names: Sequence[str]) -> None:
    moves: list[tuple[Path, Path]] = []
    try:
        for number, name in enumerate(names):
            target = out / name
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_file():
                moves.append((_move(target, staging / str(number)), target))
            moves.append((_move(staging / "new" / name, target), staging / "new" / name))
    except BaseException:
        for now, before in reversed(moves):
            _move(now, before)
        raise


def _move(source: Path, target: Path) -> Path:
    return patiently(lambda: source.rename(target))


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _record(path: Path) -> None:
    if (reading := current()) is not None and path.stat().st_size <= bounds.FILE_BYTES:
        reading[path.name] = _hash(path)
