"""Numbers as the six countries write them. Whether `1,234` is a thousand or a decimal is decided for a whole file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from portal.tables.faults import BadCell
from portal.tables.sheet import NUMBER
from portal.text import Text

_SPACES = "[ \u00a0\u2009\u202f'’]"
_CURRENCY = re.compile(r"(?:US\$|USD|\$)\s*|\s*(?:US\$|USD|\$)$", re.IGNORECASE)
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SCIENTIFIC = re.compile(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)[eE][+-]?[0-9]{1,3}")
_OTHER = {".": ",", ",": "."}
_WELL_FORMED = {
    mark: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:[{other}]|{_SPACES})[0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    )
    for mark, other in _OTHER.items()
}
_MARK_NAMES = {".": Text("a point", "punto"), ",": Text("a comma", "coma")}

NOT_A_NUMBER = Text("«{value}» is not a number.", "«{value}» no es un número.")
DIGITS_ONLY = Text("Write the figure alone, with no unit.", "Escriba solo la cifra, sin unidad.")
_EITHER = Text(
    "«{value}» could have decimals or a thousands separator, and nothing else in the file tells which.",
    "«{value}» puede tener decimales o separador de miles, y nada más en el archivo lo aclara.",
)
_DISAMBIGUATE = Text(
    "Write {whole} if it is a whole number, or add a zero ({value}0) if those are decimals.",
    "Escriba {whole} si es un número entero, o agregue un cero ({value}0) si son decimales.",
)
_MIXED = Text(
    "«{value}» does not mark its decimals with {mark}, as the rest of the file does.",
    "«{value}» no separa los decimales con {mark}, como el resto del archivo.",
)
_ONE_MARK = Text("Use one decimal mark throughout.", "Use un solo separador decimal en todo el archivo.")


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers and dates."""

    mark: str
    """The decimal mark."""
    proven: bool = True
    """Whether the file's numbers show the mark. If not, `1,234` is refused where a point is assumed, and vice versa."""
    power: int = 0
    """The power of ten that takes a column's figures from the file's unit to its own: −3 from kW to MW."""
    month_first: bool = False


POINT = Notation(".")


def notation_of(columns: Iterable[pa.Array], separator: str) -> Notation:
    """The decimal mark that a file's numbers prove, by majority; failing that, the one that goes with its separator.

    A spreadsheet separates with semicolons because its decimal mark is the comma.
    """
    votes = dict.fromkeys(_OTHER, 0)
    for cells in columns:
        for mark, other in _OTHER.items():
            if pc.any(pc.match_substring(cells, mark)).as_py():
                decimals = rf"[{mark}](\d{{1,2}}|\d{{4,}})|(^|[^\d.,])0?[{mark}]\d+|(\d{{4}}|\d\D\d{{3}})[{mark}]\d+"
                votes[mark] += _count(cells, rf"^[^\x01-\x04]*?({decimals})[^\deE.,]*$", unless="^[\x01-\x04]")
                votes[other] += _count(cells, rf"\d[{mark}]\d{{3}}[{mark}]\d{{3}}[^\d.,]*$", unless="^[\x01-\x04]")
    usual = "," if separator == ";" else "."
    if not any(votes.values()):
        return Notation(usual, proven=False)
    return Notation(max((usual, _OTHER[usual]), key=votes.__getitem__))


def _count(cells: pa.Array, pattern: str, unless: str) -> int:
    matches = pc.and_not(pc.match_substring_regex(cells, pattern), pc.match_substring_regex(cells, unless))
    return pc.sum(matches).as_py() or 0


def parse_number(cell: str, notation: Notation) -> Decimal:
    if len(cell) > 60:
        raise BadCell(NOT_A_NUMBER, DIGITS_ONLY)
    if cell.startswith(NUMBER):
        cell, notation = cell[1:], POINT
    sign, digits = _signed(_CURRENCY.sub("", cell, count=1).replace("−", "-").replace("–", "-"))
    if _SCIENTIFIC.fullmatch(digits):
        return Decimal(sign + digits.replace(",", "."))
    mark, other = notation.mark, _OTHER[notation.mark]
    if not notation.proven and other in digits and _AMBIGUOUS.fullmatch(digits):
        raise BadCell(_EITHER, _DISAMBIGUATE, whole=sign + digits.replace(other, ""))
    if _WELL_FORMED[mark].fullmatch(digits):
        return Decimal(sign + re.sub(f"[^0-9{mark}]", "", digits).replace(",", "."))
    if _WELL_FORMED[other].fullmatch(digits):
        raise BadCell(_MIXED, _ONE_MARK, mark=_MARK_NAMES[mark])
    raise BadCell(NOT_A_NUMBER, DIGITS_ONLY)


def _signed(text: str) -> tuple[str, str]:
    """The sign and the rest. Accountants put a negative number in brackets, or its minus last."""
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith(("-", "+")):
        return text[0].strip("+"), text[1:].strip()
    return ("-", text[:-1].strip()) if text.endswith("-") else ("", text)
