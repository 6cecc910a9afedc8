"""The times in a sheet. As in annex B, they need no date unless they fall far from the disturbance."""

import re
from datetime import datetime, timedelta

from portal.tables.faults import BadCell
from portal.tables.moments import parse_timestamp
from portal.text import Text

_ALONE = re.compile(r"\d{1,2}:")
_COLON_MILLISECONDS = re.compile(r"(\d:\d\d:\d\d):(\d{3})$")
_NOT_A_TIME = Text("«{value}» is not a time.", "«{value}» no es una hora.")
_EXAMPLE = Text(
    "Write it as 14:32:05.120, or with its date as 31/01/2021 14:32:05.120, in UTC−6.",
    "Escríbala como 14:32:05.120, o con su fecha como 31/01/2021 14:32:05.120, en UTC−6.",
)


def normalised(text: str) -> str:
    """A typed time in the form that is stored: `14:32:05.120` or `2021-01-31 14:32:05.120`. Raises `BadCell`."""
    text = _COLON_MILLISECONDS.sub(r"\1.\2", text)
    alone = _ALONE.match(text)
    if ":" not in text:
        raise BadCell(_NOT_A_TIME, _EXAMPLE)
    try:
        moment = parse_timestamp(f"2000-01-01 {text}" if alone else text)
    except BadCell as error:
        raise BadCell(_NOT_A_TIME, _EXAMPLE) if alone else error from None
    return (moment.time() if alone else moment).isoformat(timespec="milliseconds").replace("T", " ")


def moment_of(text: str, began: datetime) -> datetime:
    """The date and time that a sheet's time stands for.

    A time with no date falls between two hours before the disturbance and twenty-two hours after it.
    """
    if " " in text:
        return datetime.fromisoformat(text)
    earliest = began - timedelta(hours=2)
    moment = datetime.fromisoformat(f"{earliest.date()} {text}")
    return moment if moment >= earliest else moment + timedelta(days=1)


def shown(moment: datetime, began: datetime) -> str:
    """A time as a report prints it: to the millisecond, and with its date only if that is not the disturbance's."""
    clock = f"{moment:%H:%M:%S.%f}"[:-3]
    return clock if moment.date() == began.date() else f"{moment:%d/%m/%Y} {clock}"
