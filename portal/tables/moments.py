"""Dates, months and times as people write them. The day comes first."""

import re
from datetime import date, datetime, time, timedelta, timezone

from portal.market import MARKET_TIME
from portal.tables.decode import folded
from portal.tables.faults import BadCell
from portal.tables.sheet import MOMENT, NUMBER
from portal.text import Text

_MONTH_NAMES = (
    "enero january,febrero february,marzo march,abril april,mayo may,junio june,julio july,agosto august,"
    "septiembre setiembre sept september,octubre october,noviembre november,diciembre december"
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_CLOCK = re.compile(
    r"(?:T|,?\s+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?\s*(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_PIECES = re.compile(r"[\s/.,-]+")
_SERIAL_ZERO = datetime.combine(date(1899, 12, 30), time())
_SERIALS = (20_000, 80_000)
"""The day counts, 1954 to 2119, that are taken for a date in a workbook's cell with no date format."""
_YEARS = range(1900, 2200)

_NOT_A_DATE = Text("«{value}» is not a date.", "«{value}» no es una fecha.")
_MONTH_FIRST = Text(
    "«{value}» has the month before the day, so the file's other dates may be the wrong way round too.",
    "«{value}» tiene el mes antes del día, así que las demás fechas del archivo también pueden estar invertidas.",
)
_DAY_FIRST = Text(
    "Write the day first (31/01/2021), or 2021-01-31.", "Escriba primero el día (31/01/2021), o 2021-01-31."
)
_HAS_TIME = Text("«{value}» has a time of day.", "«{value}» incluye una hora.")
_DATE_ALONE = Text("Write the date alone.", "Escriba solo la fecha.")
_NOT_A_MONTH = Text("«{value}» is not a month.", "«{value}» no es un mes.")
_YEAR_MONTH = Text("Write it as 2021-01.", "Escríbalo como 2021-01.")
_NOT_A_TIME = Text("«{value}» is not a date and time.", "«{value}» no es una fecha y hora.")
_DATE_TIME = Text("Write it as 31/01/2021 14:30.", "Escríbala como 31/01/2021 14:30.")


def parse_date(cell: str) -> date:
    text, clock = _split(cell)
    if clock and _time_of_day(clock):
        raise BadCell(_HAS_TIME, _DATE_ALONE)
    return _day(text)


def parse_month(cell: str) -> date:
    """A month, as its first day. A spreadsheet turns a typed month into that date, so the date is accepted too."""
    pieces = _pieces(cell)
    if len(pieces) == 1 and re.fullmatch(r"\d{6}", pieces[0]):
        pieces = [pieces[0][:4], pieces[0][4:]]
    try:
        if len(pieces) != 2 or (cell.startswith(NUMBER) and "." in cell):
            day = parse_date(cell)
        elif len(pieces[0]) == 4 and pieces[0].isdigit():
            day = _day(f"{pieces[0]}-{pieces[1]}-1")
        elif pieces[0].isalpha() or len(pieces[1]) == 4:
            day = _day(f"1-{pieces[0]}-{pieces[1]}")
        else:
            raise BadCell(_NOT_A_MONTH, _YEAR_MONTH)
    except BadCell:
        raise BadCell(_NOT_A_MONTH, _YEAR_MONTH) from None
    if day.day != 1:
        raise BadCell(_NOT_A_MONTH, _YEAR_MONTH)
    return day


def parse_timestamp(cell: str) -> datetime:
    """A date and time, in market time with no zone. One that names its zone is converted; a date alone is midnight."""
    text, clock = _split(cell)
    try:
        day = _day(text)
    except BadCell as error:
        raise error if error.cause is _MONTH_FIRST else BadCell(_NOT_A_TIME, _DATE_TIME) from None
    moment = datetime.combine(day, time()) + (_time_of_day(clock) if clock else timedelta())
    if clock and clock["zone"]:
        return moment.replace(tzinfo=_zone(clock["zone"])).astimezone(MARKET_TIME).replace(tzinfo=None)
    return moment


def _split(cell: str) -> tuple[str, re.Match[str] | None]:
    if len(cell) > 80:
        raise BadCell(_NOT_A_DATE, _DAY_FIRST)
    if (
        cell.startswith(NUMBER)
        and re.fullmatch(r"\d{5}(\.\d*)?", cell[1:])
        and _SERIALS[0] < float(cell[1:]) < _SERIALS[1]
    ):
        cell = (_SERIAL_ZERO + timedelta(milliseconds=round(float(cell[1:]) * 86_400_000))).isoformat()
    clock = _CLOCK.search(cell)
    return (cell[: clock.start()] if clock else cell), clock


def _pieces(text: str) -> list[str]:
    return [piece for piece in _PIECES.split(text.lstrip(NUMBER + MOMENT).lower()) if piece not in ("", "de", "del")]


def _day(text: str) -> date:
    pieces = _pieces(text)
    if len(pieces) == 1 and re.fullmatch(r"\d{8}", pieces[0]):
        pieces = [pieces[0][:4], pieces[0][4:6], pieces[0][6:]]
    if len(pieces) != 3:
        raise BadCell(_NOT_A_DATE, _DAY_FIRST)
    if pieces[0].isalpha():
        month, day, year = pieces
    else:
        day, month, year = reversed(pieces) if len(pieces[0]) == 4 else pieces
    month = str(_MONTHS.get(folded(month), month))
    if not re.fullmatch(r"[0-9]{1,2} [0-9]{1,2} ([0-9]{2}){1,2}", f"{day} {month} {year}"):
        raise BadCell(_NOT_A_DATE, _DAY_FIRST)
    if int(day) <= 12 < int(month) <= 31 and len(pieces[0]) < 4:
        raise BadCell(_MONTH_FIRST, _DAY_FIRST)
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        raise BadCell(_NOT_A_DATE, _DAY_FIRST) from None
    if found.year not in _YEARS:
        raise BadCell(_NOT_A_DATE, _DAY_FIRST)
    return found


def _time_of_day(clock: re.Match[str]) -> timedelta:
    """The time since midnight. 24:00 is the end of the day, as meters write it."""
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0) or (clock["half"] and hour > 12):
        raise BadCell(_NOT_A_TIME, _DATE_TIME)
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    milliseconds = round(float(f"0.{clock['fraction'] or 0}") * 1000)
    return timedelta(hours=hour, minutes=minute, seconds=second, milliseconds=milliseconds)


def _zone(text: str) -> timezone:
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    if offset > timedelta(hours=14):
        raise BadCell(_NOT_A_TIME, _DATE_TIME)
    return timezone(-offset if text.startswith("-") else offset)
