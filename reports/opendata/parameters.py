"""Reads a request's parameters.

A misspelt one is refused, so that an unfiltered answer never passes for a filtered one.
"""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.http import QueryDict

from portal.market import PERIODS
from portal.problems import Problem, refuse_if_any
from portal.tables.schema import Column, Kind
from portal.text import Text
from reports.opendata.dataset import ALL, LATEST, DataSet, Query

_UNKNOWN = Text("This data set has no such parameter.", "Este conjunto de datos no tiene ese parámetro.")
_USE = Text("Use one of: {names}.", "Use uno de estos: {names}.")
_UNREADABLE = Text("«{value}» is not a value that it takes.", "«{value}» no es un valor admitido.")
_REPEATED = (
    Text("It is given more than once.", "Aparece más de una vez."),
    Text("Give one value.", "Indique un solo valor."),
)
_BACKWARDS = Text("It comes before `first`.", "Es anterior a `first`."), Text("Swap the two.", "Intercámbielos.")
_A_DATE = Text("Write a date as 2021-01-15.", "Escriba la fecha como 2021-01-15.")
_A_VERSION = Text("Write a number, `latest` or `all`.", "Escriba un número, `latest` o `all`.")
_A_PERIOD = Text("Write an hour from 0 to 23.", "Escriba una hora de 0 a 23.")


def read_query(data: DataSet, parameters: QueryDict, also: Collection[str] = (), reader: Any = None) -> Query:
    """The days, version and filters that a request asks of a data set. Raises `BadInput`.

    `also` names the parameters that the caller reads itself. A blank parameter counts as absent.
    """
    filters = {column.name: column for column in data.filters}
    known = ["first", "last", *["version"] * data.versioned, *filters]
    values: dict[str, Any] = {}
    problems = []
    for name, given in parameters.lists():
        if name in also or given == [""]:
            continue
        if name not in known:
            problems.append(Problem(_UNKNOWN, _USE.format(names=", ".join([*known, *also])), column=name))
        elif len(given) > 1:
            problems.append(Problem(*_REPEATED, column=name))
        elif isinstance(value := _value(name, given[0].strip(), filters.get(name)), Text):
            problems.append(Problem(_UNREADABLE.format(value=given[0][:80]), value, column=name))
        else:
            values[name] = value
    query = Query(values.pop("first", None), values.pop("last", None), values.pop("version", LATEST), values, reader)
    first, last = query.days
    refuse_if_any(problems + [Problem(*_BACKWARDS, column="last")] * (last < first))
    return query


def _value(name: str, text: str, column: Column | None) -> Any:
    """A parameter's value or, if it cannot be read, the `Text` that says what it should have been."""
    number = int(text) if text.isdecimal() and len(text) < 5 else None
    if name == "version":
        return text if text in (LATEST, ALL) else number or _A_VERSION
    if column is None:
        try:
            return date.fromisoformat(text)
        except ValueError:
            return _A_DATE
    if column.kind is Kind.PERIOD:
        return number if number in PERIODS else _A_PERIOD
    return text if column.kind is Kind.ID or text in column.choices else _USE.format(names=", ".join(column.choices))
