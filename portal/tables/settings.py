"""A case's `case.toml`, as people save it."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from portal.problems import refuse_if_any
from portal.tables import bounds
from portal.tables.cells import parse_cell
from portal.tables.decode import as_utf8, content_of, folded
from portal.tables.faults import BadCell, Faults, refuse, shown
from portal.tables.read_log import is_first_release, was_read
from portal.tables.schema import Column
from portal.tables.sheet import BLANKS
from portal.text import Text

SETTINGS_FILE = "case.toml"

_TYPOGRAPHY = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'", "\u00a0": " "})
_BARE_VALUE = re.compile(r"^([ \t]*[\w-]+[ \t]*=[ \t]*)(\w[\w/.-]*)([ \t]*(?:#.*)?)$", re.MULTILINE)
_DEEPEST = 20

_SAVE_AS_TEXT = Text("Save it as plain text.", "Guárdelo como texto sin formato.")
_NOT_TOML = Text("The settings cannot be read ({detail}).", "No se puede leer la configuración.")
_ONE_A_LINE = Text(
    'Write each setting once, on a line of its own, such as date = 2021-01-15 or rules = "crie-50-2020".',
    'Escriba cada ajuste una vez y en su propia línea, como date = 2021-01-15 o rules = "crie-50-2020".',
)
_MISSING = Text("The setting is missing.", "Falta el ajuste.")
_ADD = Text("Add a line that starts «{name} = ».", "Agregue una línea que empiece por «{name} = ».")
_MISSPELT = Text(
    "The setting is not known, but is very like «{name}».", "El ajuste no se reconoce, pero se parece mucho a «{name}»."
)
_RENAME = Text("Name it «{name}», or delete it.", "Llámelo «{name}» o elimínelo.")
_TWICE = Text("The setting is given twice.", "El ajuste aparece dos veces.")
_NOT_ONE_VALUE = Text("The setting takes one value, not a list.", "El ajuste admite un solo valor, no una lista.")


def parse_settings(source: Path | bytes, name: str = SETTINGS_FILE) -> dict[str, Any]:
    """The settings, with the outer keys in lower case. Curly quotes, and text with no quotes, are understood."""
    text = as_utf8(content_of(source, name, bounds.SETTINGS_BYTES), name, _SAVE_AS_TEXT).decode()
    text = re.sub(r"\r+\n?", "\n", text)
    if any(line.partition("=")[0].count(".") > _DEEPEST and "#" not in line[:1] for line in text.split("\n")):
        refuse(_NOT_TOML.format(detail="a.b.c…"), _ONE_A_LINE, name)
    try:
        try:
            settings = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            settings = tomllib.loads(_BARE_VALUE.sub(_quoted, text.translate(_TYPOGRAPHY)))
    except (ValueError, RecursionError) as error:
        detail, _, place = str(error).partition(" (at ")
        row = int(line[1]) if (line := re.match(r"line (\d+)", place)) else None
        refuse(_NOT_TOML.format(detail=shown(detail)), _ONE_A_LINE, name, row)
    lowered = {key.lower(): value for key, value in settings.items()}
    if len(lowered) < len(settings):
        refuse(_TWICE, _ONE_A_LINE, name)
    return lowered


def _quoted(line: re.Match[str]) -> str:
    try:
        tomllib.loads(f"value = {line[2]}")
    except ValueError:
        return f'{line[1]}"{line[2]}"{line[3]}'
    return line[0]


def typed_settings(settings: Mapping[str, Any], columns: Iterable[Column], name: str = SETTINGS_FILE) -> dict[str, Any]:
    """The settings, with those that the columns declare read and checked as cells are, each under its `field`.

    They may be named in either language. Other keys are passed on as they are.
    """
    faults, rest, typed = Faults(name), dict(settings), {}
    keys = {c: [key for key in settings if folded(key) in map(folded, (c.name, *c.label, *c.aliases))] for c in columns}
    values = {column: [rest.pop(key) for key in own if key in rest] for column, own in keys.items()}
    for key in settings.keys() - rest.keys():
        was_read(name, key)
    for column, given in values.items():
        if len(given) > 1:
            faults.add(None, column.name, _TWICE, _ONE_A_LINE)
        elif given and isinstance(given[0], list | dict):
            faults.add(None, column.name, _NOT_ONE_VALUE, _ONE_A_LINE)
        elif given:
            cell = "".join(filter(str.isprintable, str(given[0]))).strip(BLANKS)
            try:
                typed[column.field] = parse_cell(column, cell)
            except BadCell as error:
                faults.add(None, column.name, error.cause, error.remedy, value=cell, **error.values)
        elif not is_first_release() and (alike := next(_alike(column, rest), "")):
            faults.add(None, str(shown(alike)), _MISSPELT, _RENAME, name=column.name)
        elif column.optional:
            typed[column.field] = column.blank
        else:
            faults.add(None, column.name, _MISSING, _ADD, name=column.name)
    refuse_if_any(faults.problems())
    return rest | typed


def _alike(column: Column, settings: Mapping[str, Any]) -> Iterator[str]:
    """The keys that may be a setting's: misspelt, cut short, drawn out, or put under a `[heading]`."""
    spellings = [folded(text) for text in (column.name, *column.label, *column.aliases)]
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in _alike(column, value))
        word = folded(key)
        begun = len(word) > 3 and any(known.startswith(word) or word.startswith(known) for known in spellings)
        if begun or get_close_matches(word, spellings, 1, 0.76):
            yield key


def to_toml(settings: Mapping[str, Any]) -> bytes:
    """Settings as a `case.toml`. A value of None is left out."""
    return "".join(f"{pair}\n" for pair in _pairs(settings)).encode()


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(value)}"
        for key, value in table.items()
        if value is not None
    ]


def _toml(value: Any) -> str:
    if isinstance(value, str):
        escaped = (
            letter if letter.isprintable() and letter not in '"\\' else f"\\U{ord(letter):08X}" for letter in value
        )
        return f'"{"".join(escaped)}"'
    if isinstance(value, Mapping):
        return f"{{{', '.join(_pairs(value))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return value.isoformat() if isinstance(value, date) else str(value).lower()
