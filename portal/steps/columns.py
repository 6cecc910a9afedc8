"""Short ways to declare a table's columns. No Django."""

from collections.abc import Mapping
from typing import Any

from portal.tables.schema import Column, Kind
from portal.text import Text


def column(kind: Kind, name: str, en: str, es: str, meaning: str = "", **options: Any) -> Column:
    return Column(name, kind, Text(en, es), meaning, **options)


def number(name: str, en: str, es: str, meaning: str = "", **options: Any) -> Column:
    """A physical quantity, by default not negative."""
    return column(Kind.NUMBER, name, en, es, meaning, **{"minimum": 0, "maximum": 1e7} | options)


def choice(name: str, en: str, es: str, names: Mapping[str, Text], meaning: str = "", **options: Any) -> Column:
    """One of some codes. A file may give a code's name in either language, and pages show it."""
    choices = {code: (text.es, text.en) for code, text in names.items()}
    return column(Kind.CHOICE, name, en, es, meaning, choices=choices, in_spanish=True, **options)


def names_of(column: Column) -> dict[str, Text]:
    """The names that `choice` was given. Other columns have none."""
    named = column.in_spanish and all(len(spellings) == 2 for spellings in column.choices.values())
    return {code: Text(en, es) for code, (es, en) in column.choices.items()} if named else {}
