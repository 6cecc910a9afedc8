"""Decides which file of a case folder holds each table.

Any other file is reported as unread, or refused if it may be an input under a wrong name.
"""

import json
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

from portal.problems import BadInput, Problem
from portal.tables import vocabulary
from portal.tables.decode import content_of, folded
from portal.tables.delimited import read_delimited
from portal.tables.faults import refuse, shown
from portal.tables.headers import Headers
from portal.tables.read_log import note
from portal.tables.schema import Schema
from portal.tables.settings import SETTINGS_FILE
from portal.tables.sheet import Sheet
from portal.tables.workbook_formats import heads_of, is_book, open_book
from portal.text import Text

_EXTENSIONS = re.compile(r"(\.(csv|xlsx|xlsm|tsv|txt|xls|xlsb|ods)\s*)+$", re.IGNORECASE)
"""Windows may have doubled one. An .xlsb cannot be read, but must be refused and not taken for a missing table."""
_COPY = re.compile(r"^(copy of|copia de)\s|[\s_-]*\(\d+\)|[\s_-]+\(?(copy|copia)( \d+)?\)?|\.csv\b", re.IGNORECASE)
_LITTER = ("thumbs.db", "desktop.ini", "__macosx")
_RECORD = "run.json"
_SAMPLE_BYTES = 64_000
_MOST_INSIDE = 200

_NO_FOLDER = Text("There is no such folder.", "La carpeta no existe.")
_GIVE_FOLDER = Text("Give the folder that holds the case's files.", "Indique la carpeta con los archivos del caso.")
_UNREAD = Text("The file was not read.", "El archivo no se leyó.")
_IF_DATA = Text(
    "If it is an input, name it after its table.", "Si es un dato de entrada, póngale el nombre de su tabla."
)
_FOLDER_UNREAD = Text("Files in a subfolder are not read.", "Los archivos de una subcarpeta no se leen.")
_MOVE_UP = Text("Put every input beside case.toml.", "Ponga todos los datos de entrada junto a case.toml.")
_MAY_BE = Text(
    "It would not be read, but may be the table «{title}», which the case lacks.",
    "No se leería, pero puede ser la tabla «{title}», que falta en el caso.",
)
_NAME_IT = Text(
    "Save it as {name}.csv or {name}.xlsx beside case.toml, or take it out of the folder.",
    "Guárdelo como {name}.csv o {name}.xlsx junto a case.toml, o sáquelo de la carpeta.",
)
_ALSO_HOLDS = Text(
    "It would not be read, but holds rows of the same table as {other}.",
    "No se leería, pero contiene filas de la misma tabla que {other}.",
)
_JOIN = Text(
    "Put all the rows that count in {other}, and take this out of the folder.",
    "Reúna en {other} todas las filas que cuentan, y saque esto de la carpeta.",
)


def entries(folder: Path) -> list[Path]:
    """A folder's files and subfolders, less the hidden and temporary ones that systems and spreadsheets leave."""
    if not folder.is_dir():
        refuse(_NO_FOLDER, _GIVE_FOLDER, str(folder))
    return sorted(p for p in folder.iterdir() if not p.name.startswith((".", "~$")) and p.name.lower() not in _LITTER)


def is_table(path: Path) -> bool:
    return bool(_EXTENSIONS.search(path.name)) and path.is_file()


def is_settings(path: Path) -> bool:
    return path.name.lower() in (SETTINGS_FILE, f"{SETTINGS_FILE}.txt") and path.is_file()


def named_after(schema: Schema, paths: Sequence[Path]) -> list[Path]:
    """The files that bear the table's name, the plainest first. Of several, one that is not the table drops out."""
    own = [folded(name) for name in (schema.name, *schema.title)]
    stems = {path: _EXTENSIONS.sub("", path.name) for path in paths if _EXTENSIONS.search(path.name)}
    found = [path for path, stem in stems.items() if folded(_COPY.sub("", stem)) in _names(schema) and path.is_file()]
    rank = {path: own.index(word) if (word := folded(stems[path])) in own else len(own) for path in found}
    found.sort(key=rank.__getitem__)
    if len(found) < 2:
        return found
    return [path for path in found if rank[path] == 0 or _OtherFile(path).holds(schema, absent=True)] or found[:1]


def _names(schema: Schema) -> set[str]:
    return {*map(folded, (schema.name, *schema.title)), *vocabulary.TABLES.get(schema.name, ())}


def judge_other_files(folder: Path, chosen: Mapping[Schema, Sequence[Path]]) -> dict[str, list[Problem]]:
    """Report as unread whatever in the folder is not among the `chosen` files.

    What looks as if it belongs to a table is a problem instead. Returns those problems, by table.
    """
    problems: dict[str, list[Problem]] = {}
    absent = [schema for schema, paths in chosen.items() if not paths]
    taken = {path: schema for schema, paths in chosen.items() for path in paths}

    def suspect(schema: Schema, place: str) -> None:
        if paths := chosen[schema]:
            problem = Problem(_ALSO_HOLDS.format(other=paths[0].name), _JOIN.format(other=paths[0].name), place)
        else:
            problem = Problem(_MAY_BE.format(title=schema.title), _NAME_IT.format(name=schema.name), place)
        problems.setdefault(schema.name, []).append(problem)

    paths = entries(folder)
    results = _results_in(folder) if any(path.name == _RECORD for path in paths) else ()
    for path in paths:
        name, other_file = str(shown(path.name)), _OtherFile(path)
        if path.is_dir():
            note(Problem(_FOLDER_UNREAD, _MOVE_UP, f"{name}/"), quietly=True)
            for inner in islice(_inside(path), _MOST_INSIDE):
                if schema := _OtherFile(inner).suggests(absent, by_name=False):
                    suspect(schema, inner.relative_to(folder).as_posix())
        elif path in taken:
            if path.suffix.lower() != ".csv":
                for schema, title in other_file.other_tables([each for each in absent if each != taken[path]]):
                    suspect(schema, f"{name} [{shown(title)}]")
        elif path.name in results:
            note(Problem(_UNREAD, _IF_DATA, name), quietly=True)
        elif not is_settings(path):
            current = vocabulary.SUPERSEDED.isdisjoint(vocabulary.words(path.name))
            present = (each for each in chosen if chosen[each] and current and other_file.holds(each, absent=False))
            if (
                schema := other_file.suggests(absent, by_name=False)
                or next(present, None)
                or other_file.suggests(absent)
            ):
                suspect(schema, name)
            else:
                note(Problem(_UNREAD, _IF_DATA, name), quietly=folded(path.stem) in ("readme", "leeme"))
    return problems


def _results_in(folder: Path) -> Collection[str]:
    """What an earlier run wrote into the case's own folder."""
    try:
        return {_RECORD, *json.loads(content_of(folder / _RECORD, _RECORD))["results"]}
    except (BadInput, ValueError, LookupError, TypeError, RecursionError):
        return ()


def _inside(folder: Path) -> Iterator[Path]:
    """The tables in a subfolder, unless it is another case, a run's results, or named as an old copy."""
    for root, folders, files in islice(os.walk(folder), _MOST_INSIDE):
        name = Path(root).name
        if {SETTINGS_FILE, _RECORD} & set(files) or vocabulary.SUPERSEDED & set(vocabulary.words(name)):
            folders.clear()
            continue
        folders[:] = sorted(each for each in folders if not each.startswith("."))
        yield from filter(is_table, (Path(root, file) for file in sorted(files) if not file.startswith((".", "~$"))))


class _OtherFile:
    """A file that bears no table's name. Only its first rows are looked at."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def _start(self) -> bytes:
        if not self.path.is_file():
            return b""
        with self.path.open("rb") as file:
            return file.read(_SAMPLE_BYTES)

    @cached_property
    def _sheets(self) -> dict[str, Sheet]:
        try:
            if not is_book(self._start):
                return {"": read_delimited(_whole_lines(self._start), "", lambda cells: len(cells) > 1)}
            book = open_book(content_of(self.path, ""), "")
            return {title: head for title, head in heads_of(book) if title not in book.hidden}
        except BadInput:
            return {}

    def holds(self, schema: Schema, *, absent: bool) -> bool:
        """Whether its headers are a table's. The test is looser if that table is `absent` from the case."""
        loosely = absent and not vocabulary.RESULTS.fullmatch(self.path.stem)
        return any(Headers(schema).heads(sheet, among_others=loosely) for sheet in self._sheets.values())

    def other_tables(self, schemas: Sequence[Schema]) -> Iterator[tuple[Schema, str]]:
        """In a workbook that is read for one table: the sheets that hold others."""
        for title, sheet in self._sheets.items() if schemas and len(self._sheets) > 1 else ():
            for schema in schemas:
                if Headers(schema).heads(sheet) or (folded(title) in _names(schema) and len(sheet) > 1):
                    yield schema, title

    def suggests(self, schemas: Sequence[Schema], *, by_name: bool = True) -> Schema | None:
        """The table that the file's headers point to or, with `by_name`, its name."""
        if not by_name:
            return next((schema for schema in schemas if self.holds(schema, absent=True)), None)
        stem = self.path.name.rpartition(".")[0] or self.path.name
        words = vocabulary.words(_COPY.sub("", stem))
        if not self._start.strip() or any(map(vocabulary.REMARKS.match, words)) or vocabulary.RESULTS.fullmatch(stem):
            return None
        forms = {"".join(words), *words, *map("".join, pairwise(words))}
        return next((s for s in schemas if any(get_close_matches(form, _names(s), 1, 0.82) for form in forms)), None)


def _whole_lines(start: bytes) -> bytes:
    """A file's first bytes, without the line, or the half of a letter, at which they were cut."""
    if len(start) < _SAMPLE_BYTES:
        return start
    end = max(start.rfind(b"\n"), start.rfind(b"\r"))
    return start[: end - end % 2 if b"\x00" in start else end]
