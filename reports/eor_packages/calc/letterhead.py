"""The operating day, as EOR gives it in a file's name and above a table."""

import re
from contextlib import suppress
from datetime import date

from portal.tables.cells import plain
from portal.tables.decode import folded
from portal.tables.faults import BadCell
from portal.tables.moments import parse_date
from portal.tables.sheet import Sheet

_IN_A_NAME = re.compile(r"PUB004-[A-Z]+-(\d{8})", re.IGNORECASE)
_LABEL = re.compile(r"\b(?:f\.?|fecha)\s*(?:del?\s+)?pre\s*despacho", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}[/-]\d{1,2}[/-]\d{4}|\d{1,2} de \w{4,10} del? \d{4}", re.IGNORECASE)


def day_in_name(name: str) -> date | None:
    return _day(found[1]) if (found := _IN_A_NAME.search(name)) else None


def day_above(sheet: Sheet, header: int) -> date | None:
    """The first date after «F. Predespacho». Any other may be the day on which the report was printed."""
    text = " ".join(plain(cell)[:200] for row in range(header) for cell in sheet.cells(row) if folded(cell))
    label = _LABEL.search(text)
    found = _DATE.search(" ".join(text[label.end() :].split())) if label else None
    return _day(found[0]) if found else None


def _day(text: str) -> date | None:
    with suppress(BadCell):
        return parse_date(text)
    return None
