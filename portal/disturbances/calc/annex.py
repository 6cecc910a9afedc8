"""Turns the sheets as annex B prints them, with two rows of headers, into plain tables. Rows keep their numbers."""

import re
from collections.abc import Iterator
from itertools import takewhile

from portal.tables import bounds
from portal.tables.cells import plain
from portal.tables.decode import folded
from portal.tables.sheet import NUMBER, Sheet, sheet_of_rows

Numbered = tuple[int, list[str]]

_CLOCK = ["hr", "min", "seg"]
_FOOTERS = ("(*)", "demanda total")
_HERTZ = re.compile(r"(\d\d(?:[.,]\d+)?)\s*hz", re.IGNORECASE)


def flattened(sheet: Sheet, file: str) -> Sheet:
    """A sheet in annex B's layout, as a plain table with one header row.

    Any other layout comes back as it is, less the annex's footnotes.
    """
    rows = [(int(sheet.rows[k]), sheet.cells(k)) for k in range(len(sheet))]
    for k, (_, cells) in enumerate(rows[: bounds.HEADER_ROWS]):
        words = [folded(plain(cell)) for cell in cells]
        reshape = (
            _by_stage if "horaderepos" in words and "nombre" in words else _with_clocks if _clocks(words) else None
        )
        if reshape and k:
            body = list(takewhile(lambda row: not _is_footer(row[1]), rows[k + 1 :]))
            header, *made = reshape(rows[k - 1][1], rows[k], body)
            numbers, records = zip(header, *made, strict=True)
            return sheet_of_rows(records, numbers, file, sheet.separator)
    end = next((number for number, cells in rows[1:] if "".join(cells).startswith(_FOOTERS[0])), None)
    return sheet if end is None else sheet.where(sheet.rows < end)


def _is_footer(cells: list[str]) -> bool:
    return "".join(cells).lower().startswith(_FOOTERS)


def _clocks(words: list[str]) -> list[slice]:
    """Each run of columns headed Hr., Min., Seg. and perhaps mseg."""
    starts = [k for k in range(len(words)) if words[k : k + 3] == _CLOCK]
    return [slice(k, k + 3 + (words[k + 3 : k + 4] == ["mseg"])) for k in starts]


def _with_clocks(upper: list[str], header: Numbered, body: list[Numbered]) -> Iterator[Numbered]:
    """The header and rows of a sheet, with each time's hour, minute and second columns joined into one."""
    number, lower = header
    clocks = _clocks([folded(plain(cell)) for cell in lower])
    others = [k for k in range(len(lower)) if not any(clock.start <= k < clock.stop for clock in clocks)]
    yield number, [upper[clock.start] for clock in clocks] + [lower[k] or upper[k] for k in others]
    for number, cells in body:
        yield number, [_time(*map(plain, cells[clock])) for clock in clocks] + [cells[k] for k in others]


def _time(hour: str, minute: str, second: str, millisecond: str = "") -> str:
    if not (hour or minute or second or millisecond):
        return ""
    whole, mark, fraction = second.replace(",", ".").partition(".")
    text = f"{hour}:{minute.zfill(2) if minute else ''}:{whole.zfill(2)}{mark}{fraction}"
    # A thousand milliseconds or more must not pass for a longer fraction.
    return f"{text}{'.' if len(millisecond) <= 3 else ' '}{millisecond.zfill(3)}" if millisecond else text


def _by_stage(upper: list[str], header: Numbered, body: list[Numbered]) -> Iterator[Numbered]:
    """The under-frequency relays' sheet, with a row for each stage that cut a feeder.

    A blank substation is the one above.
    """
    number, lower = header
    words = [folded(plain(cell)) for cell in lower]

    def columns(prefix: str) -> list[int]:
        return [k for k, word in enumerate(words) if word.startswith(prefix)]

    titles = [(k, plain(cell)) for k, cell in enumerate(upper) if folded(plain(cell)).startswith("escalon")]
    stages = list(zip(columns("cargacortada"), columns("horaderepos"), strict=False))
    place, feeder = columns("nombre")[:1] + columns("demanda")[:1], columns("salida")[:1]
    names = ["Subestación", *(lower[k] for k in place[1:] + feeder)]
    yield number, [*names, "Escalón", "Umbral (Hz)", "Carga cortada (MW)", "Hora de repos"]
    substation = [""] * len(place)
    for number, cells in body:
        if any(cells[k] for k in place):
            substation = [cells[k] for k in place]
        for stage, (cut, restored) in enumerate(stages, 1):
            title = next((text for k, text in reversed(titles) if k <= cut), "")
            hertz = match[1] if (match := _HERTZ.search(title)) else ""
            if plain(cells[cut]).strip("0.,-") or cells[restored].strip("-"):
                yield (
                    number,
                    [*substation, *(cells[k] for k in feeder), str(stage), _number(hertz), cells[cut], cells[restored]],
                )


def _number(text: str) -> str:
    """A number's text marked as a workbook's, so that its decimal point is not taken for the file's own mark."""
    return text and NUMBER + text.replace(",", ".")
