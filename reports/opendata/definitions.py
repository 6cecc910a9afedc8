"""Each column of a data set, defined for its page and for the API's catalogue."""

import tomllib
from pathlib import Path
from typing import Any

from portal.tables.schema import Column
from portal.text import Text
from portal.web.language import say
from reports.opendata.dataset import DataSet
from reports.opendata.formats import type_name

_MEANINGS = tomllib.loads((Path(__file__).parent / "meanings.toml").read_text(encoding="utf-8"))


def meaning(data: DataSet, column: Column) -> Text | None:
    found = (_MEANINGS["any"] | _MEANINGS.get(data.name, {})).get(column.name)
    return Text(*found) if found else None


def defined(data: DataSet) -> list[dict[str, Any]]:
    return [
        {
            "name": column.name,
            "type": type_name(column),
            "title": say(column.label),
            "meaning": say(meaning(data, column)) or column.meaning,
            "nullable": column.optional and type_name(column) != "boolean",
            "filter": column in data.filters,
        }
        for column in data.columns
    ]
