"""Whether `12/3/2025` is in March or in December: decided once for a whole file, or else asked.

The region writes the day first, and so a file is read unless something in it, or about it, says otherwise.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from portal.tables.decode import folded
from portal.tables.faults import BadCell
from portal.tables.read_log import DAY_FIRST, MONTH_FIRST, expected_dates
from portal.tables.schema import Column, Kind
from portal.tables.sheet import MOMENT
from portal.text import Text

DATE_ORDER = Column(
    "date_order",
    Kind.CHOICE,
    Text("Order of the dates, if in doubt", "Orden de las fechas, si hay duda"),
    "Needed only if the file leaves it in doubt.",
    optional=True,
    choices={
        DAY_FIRST: ("Día primero (31/01/2021)", "Day first (31/01/2021)"),
        MONTH_FIRST: ("Mes primero (01/31/2021)", "Month first (01/31/2021)"),
    },
    in_spanish=True,
)

_TYPED = r"^(?P<a>\d{1,2})[\s/.-]+(?P<b>\d{1,2})[\s/.-]+(?P<year>\d{4}|\d\d)(?:\D|$)"
_SWAP = re.compile(r"^(\d{1,2})([\s/.-]+)(\d{1,2})(?=[\s/.-]+\d)")
_NORTHERN_CLOCK = r"\d\s*[AP]M\b"
_PATTERN = re.compile(r"(?<![a-z])(?:(dd?[/.-]mm?)|mm?[/.-]dd?)[/.-](?:aa|yy)|(?:aaaa|yyyy)-mm", re.IGNORECASE)
_WORDED = {"dayfirst": DAY_FIRST, "diaprimero": DAY_FIRST, "monthfirst": MONTH_FIRST, "mesprimero": MONTH_FIRST}

_EITHER = Text(
    "{typed} could be {one} (day first) or {other} (month first), and the file does not settle which.",
    "{typed} puede ser {one} (día primero) o {other} (mes primero), y el archivo no lo aclara.",
)
SAY_WHICH = Text(
    "Send it again with the order of the dates (date_order) if the form asks for it; or end this column's header with "
    "(dd/mm/yyyy) or (mm/dd/yyyy); or write the year first.",
    "Envíelo de nuevo con el orden de las fechas (date_order) si el formulario lo pide; o termine el encabezado de "
    "esta columna con (dd/mm/aaaa) o (mm/dd/aaaa); o escriba primero el año.",
)
_TWO_ORDERS = Text(
    "The dates are said to have the day first, and also the month first.",
    "Se indica que las fechas llevan primero el día, y también que llevan primero el mes.",
)
_HALF_CONVERTED = Text(
    "The spreadsheet took some cells for dates and left others, such as {typed}, as text. "
    "It seems to have exchanged the day and the month of the first.",
    "La hoja de cálculo tomó unas celdas por fechas y dejó otras, como {typed}, como texto. "
    "Parece haber intercambiado el día y el mes de las primeras.",
)
_SEND_ORIGINAL = Text(
    "Send the original CSV file, or type the dates again.", "Envíe el CSV original, o escriba las fechas de nuevo."
)


def order_in(text: str) -> str | None:
    """The order that words such as «mm/dd/yyyy» state; "" for a pattern with the year first; None for other words."""
    if match := _PATTERN.search(text):
        return DAY_FIRST if match[1] else MONTH_FIRST if match[0][0] in "mM" else ""
    return _WORDED.get(folded(text))


def day_first(cell: str) -> str:
    """A cell that has the month first, rewritten with the day first."""
    return _SWAP.sub(r"\3\2\1", cell)


def has_month_first(columns: Sequence[pa.Array], labels: Iterable[str], *, series: bool) -> bool:
    """Whether the month comes first in these columns' distinct cells. Raises `BadCell` if that is in doubt.

    `labels` are the texts around them. A `series`, such as readings, is expected to run over neighbouring days.
    """
    cells = pa.concat_arrays(columns)
    parts = pc.unique(pc.binary_join_element_wise(*pc.extract_regex(cells, _TYPED).drop_null().flatten(), "/"))
    typed = [(int(a), int(b), int(year)) for a, b, year in (text.split("/") for text in parts[:20_000].to_pylist())]
    typed = [(a, b, year + 2000 * (year < 100)) for a, b, year in typed]
    if not typed:
        return False
    answer, span = expected_dates()
    if len(stated := {order for order in (answer, *map(order_in, labels)) if order}) > 1:
        raise BadCell(_TWO_ORDERS, SAY_WHICH)
    if stated:
        return stated == {MONTH_FIRST}
    usual, swapped = _dates(typed), _dates((b, a, year) for a, b, year in typed)
    if any(a > 12 for a, _, _ in typed) or not swapped:
        _refuse_if_half_converted(_converted(cells), usual, typed[0])
        return False
    if any(b > 12 for _, b, _ in typed):
        # A slip among dates of another form is refused cell by cell; so is what a spreadsheet converted in part.
        return not _has(cells, rf"^{MOMENT}?\d{{4}}-\d\d-\d\d")
    if usual == swapped:
        return False
    verdict = _by_context(usual, swapped, span, _has(cells, _NORTHERN_CLOCK), series)
    if verdict is None:
        one, other = next(pair for pair in zip(usual, swapped, strict=False) if pair[0] != pair[1])
        raise BadCell(_EITHER, SAY_WHICH, typed=f"{one.day}/{one.month}/{one.year}", one=str(one), other=str(other))
    return verdict


def _by_context(
    usual: list[date], swapped: list[date], span: tuple[date, date] | None, northern: bool, series: bool
) -> bool | None:
    """Whether the month comes first, judged by signs around dates that read either way. None: ask the sender.

    The signs are «AM» or «PM», dates that fit the expected span only when swapped, and dates that lie close together
    only when swapped. Month first takes two signs and none against it; one sign alone is a question.
    """
    signs, against = int(northern), 0
    if span:
        fits = [all(span[0] <= day <= span[1] for day in days) for days in (usual, swapped)]
        signs += fits == [False, True]
        against += max(usual) <= span[1] < max(swapped)
    if series or (len(usual) > 2 and any(day.day > 1 for day in usual)):
        close = [(max(days) - min(days)).days < 2 * len(days) for days in (usual, swapped)]
        signs += close == [False, True]
        against += close == [True, False]
    if against or not signs:
        return False
    return True if signs > 1 else None


def _dates(days: Iterable[tuple[int, int, int]]) -> list[date]:
    found = []
    for day, month, year in days:
        with suppress(ValueError):
            found.append(date(year, month, day))
    return found


def _has(cells: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())


def _converted(cells: pa.Array) -> list[date]:
    """The days of the cells that a workbook holds as dates."""
    found = pc.extract_regex(cells, rf"^{MOMENT}(?P<day>\d{{4}}-\d\d-\d\d)").drop_null().flatten()[0]
    return _dates((int(day[8:]), int(day[5:7]), int(day[:4])) for day in pc.unique(found).to_pylist())


def _refuse_if_half_converted(converted: list[date], typed: list[date], example: tuple[int, int, int]) -> None:
    """Refuse a workbook in which some dates had their day and month exchanged.

    A spreadsheet that expects the month first converts dates up to the 12th, wrongly, and leaves the rest.
    """
    if not converted or not typed or any(day.day > 12 for day in converted) or any(day.day <= 12 for day in typed):
        return
    restored = [date(day.year, day.day, day.month) for day in converted]
    as_held, as_meant = (max(*days, *typed) - min(*days, *typed) for days in (converted, restored))
    if 2 * as_meant < as_held:
        raise BadCell(_HALF_CONVERTED, _SEND_ORIGINAL, typed="/".join(map(str, example)))
