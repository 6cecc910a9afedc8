"""Reads one cell as its column's kind of value: a code, a number, a date or a choice."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from portal.market import PERIODS
from portal.tables import bounds, vocabulary
from portal.tables.date_order import day_first
from portal.tables.decode import folded
from portal.tables.faults import BadCell
from portal.tables.moments import parse_date, parse_month, parse_timestamp
from portal.tables.numerals import DIGITS_ONLY, NOT_A_NUMBER, POINT, Notation, parse_number
from portal.tables.schema import DECIMALS, Column, Kind
from portal.tables.sheet import ERROR, MARKS, MOMENT, NUMBER, UNCALCULATED
from portal.tables.units import conversion, unit_of
from portal.text import Text

LARGEST = {Kind.MW: 10**6, Kind.PRICE: 10**6, Kind.USD: 10**12, Kind.INTEGER: 10**15, Kind.NUMBER: 10**15}
"""The largest value of each kind, in file units, either side of zero. Energy times price then fits 64 bits."""
NUMERIC = (*LARGEST, Kind.PERIOD)
NOISE = Decimal("0.0001")
"""How far from a whole kW or cent a value may be and still be a spreadsheet's binary rounding of it."""

_YES = ("yes", "y", "si", "s", "true", "verdadero", "1", "x")
_NO = ("no", "n", "false", "falso", "0")
_SAVED_ERROR = re.compile(r"#(N/[AD]|[¡¿]?(REF|VALUE|VALOR|DIV/0|NAME|NOMBRE|NUM|NULL|NULO|SPILL)[!?]|#{3,})")
_SHIELDED = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_MANGLED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")

BLANK = Text("The cell is empty.", "La celda está vacía.")
_FILL = Text("Fill it in, or delete the row.", "Complétela o elimine la fila.")
_ERROR = Text("The cell holds the error {value}.", "La celda contiene el error {value}.")
_MEND_FORMULA = Text("Correct the formula, or type the value.", "Corrija la fórmula o escriba el valor.")
_UNCALCULATED = Text(
    "The cell has a formula with no saved result.", "La celda tiene una fórmula sin resultado guardado."
)
_RECALCULATE = Text(
    "Open the workbook in a spreadsheet and save it, or type the value.",
    "Abra el libro en una hoja de cálculo y guárdelo, o escriba el valor.",
)
_BECAME_DATE = Text(
    "The spreadsheet holds this cell as a date or time ({value}).",
    "La hoja de cálculo guarda esta celda como fecha u hora ({value}).",
)
_BECAME_NUMBER = Text(
    "The spreadsheet has turned this code into the rounded number {value}.",
    "La hoja de cálculo convirtió este código en el número redondeado {value}.",
)
_RETYPE = Text("Format the cell as text and type it again.", "Dé formato de texto a la celda y escríbala de nuevo.")
_LONG = Text("The text is longer than {limit} characters.", "El texto tiene más de {limit} caracteres.")
_SHORTEN = Text("Shorten it.", "Acórtelo.")
_UNPRINTABLE = Text(
    "The code «{value}» holds a line break or an invisible character.",
    "El código «{value}» contiene un salto de línea o un carácter invisible.",
)
_TYPE_AGAIN = Text("Type it again.", "Escríbalo de nuevo.")
NOT_A_CHOICE = Text("«{value}» is not one of the accepted values.", "«{value}» no es uno de los valores admitidos.")
CHOOSE = Text("Write one of these: {options}.", "Escriba uno de estos: {options}.")
_YES_OR_NO = Text("Write «yes» or «no».", "Escriba «sí» o «no».")
_NOT_WHOLE = Text("{value} is not a whole number.", "{value} no es un número entero.")
_NO_DECIMALS = Text("Write it without decimals.", "Escríbalo sin decimales.")
_TOO_FINE = Text("{value} has more than {places} decimals.", "{value} tiene más de {places} decimales.")
_ROUND = Text("Round it to {places} decimals.", "Redondéelo a {places} decimales.")
_NOT_ROUND = Text("{value} is not a multiple of {step}.", "{value} no es múltiplo de {step}.")
_ROUND_TO_STEP = Text("Round it to one.", "Redondéelo a uno que lo sea.")
_BELOW = Text("{value} is below the least allowed, {limit}.", "{value} es menor que el mínimo admitido, {limit}.")
_ABOVE = Text("{value} is above the most allowed, {limit}.", "{value} es mayor que el máximo admitido, {limit}.")
_CHECK_FIGURE = Text("Check its sign and its unit.", "Revise el signo y la unidad.")
_NO_SUCH_PERIOD = Text("There is no period {value}.", "No existe el periodo {value}.")
_PERIODS = Text("Periods run from 0 to 23.", "Los periodos van de 0 a 23.")
_FROM_ONE = Text(
    "Periods run from 0 to 23. If the file counts them from 1 to 24, subtract 1 from every one.",
    "Los periodos van de 0 a 23. Si el archivo los cuenta de 1 a 24, reste 1 a todos.",
)


def parse_cell(column: Column, cell: str, notation: Notation = POINT, from_csv: bool = False) -> Any:
    """A cell's value as it is held in memory: MW as whole kW, USD as whole cents.

    Raises `BadCell`, whose texts may quote the cell as `{value}`.
    """
    if from_csv and cell.startswith(("'", "=")):
        cell = _unshielded(cell)
    if not cell:
        if column.optional:
            return column.blank
        raise BadCell(BLANK, _FILL)
    if cell == UNCALCULATED:
        raise BadCell(_UNCALCULATED, _RECALCULATE)
    if cell[0] == ERROR or (cell[0] == "#" and column.kind is not Kind.TEXT and _SAVED_ERROR.fullmatch(cell)):
        raise BadCell(_ERROR, _MEND_FORMULA)
    if column.kind in _MOMENTS:
        return _MOMENTS[column.kind](day_first(cell) if notation.month_first else cell)
    if cell[0] == MOMENT and column.kind is not Kind.TEXT:
        raise BadCell(_BECAME_DATE, _RETYPE)
    if column.kind in NUMERIC:
        if cell.endswith("%") and (power := conversion(column, unit_of("%"))) is not None:
            return _quantity(column, parse_number(cell[:-1].strip(), notation), power)
        return _quantity(column, parse_number(cell, notation), notation.power)
    return _WORDS[column.kind](column, plain(cell))


def plain(cell: str) -> str:
    """A cell as the user sees it. A workbook's number has the fifteen digits that a spreadsheet shows."""
    if cell.startswith(NUMBER):
        try:
            return f"{float(cell[1:]):.15g}".upper()
        except ValueError:
            pass
    return cell.lstrip(MARKS)


def limits_of(column: Column) -> tuple[float, float]:
    """The least and the most that a numeric column takes, in file units."""
    low, high = (
        (PERIODS[0], PERIODS[-1]) if column.kind is Kind.PERIOD else (-LARGEST[column.kind], LARGEST[column.kind])
    )
    return low if column.minimum is None else column.minimum, high if column.maximum is None else column.maximum


def _unshielded(cell: str) -> str:
    """Undo the two ways of keeping a spreadsheet from taking a CSV cell for a formula or a number."""
    if _SHIELDED.match(cell):
        return cell[1:]
    return match[1] if (match := _TEXT_FORMULA.fullmatch(cell)) else cell


def _quantity(column: Column, number: Decimal, power: int = 0) -> int | float:
    if not number.is_finite():
        raise BadCell(NOT_A_NUMBER, DIGITS_ONLY)
    number = number.scaleb(power)
    if column.kind is Kind.NUMBER:
        _require_in_range(column, float(number), power)
        return float(number)
    places = DECIMALS.get(column.kind, 0)
    units = number.scaleb(places)
    whole = units.to_integral_value()
    _require_in_range(column, float(whole.scaleb(-places)), power)
    if abs(units - whole) > max(NOISE, abs(units).scaleb(-15)):
        if (places := places + power) < 0:
            raise BadCell(_NOT_ROUND, _ROUND_TO_STEP, step=10**-places)
        raise BadCell(_TOO_FINE, _ROUND, places=places) if places else BadCell(_NOT_WHOLE, _NO_DECIMALS)
    return int(whole)


def _require_in_range(column: Column, number: float, power: int) -> None:
    low, high = limits_of(column)
    if low <= number <= high:
        return
    if column.kind is Kind.PERIOD:
        raise BadCell(_NO_SUCH_PERIOD, _FROM_ONE if number == len(PERIODS) else _PERIODS)
    limit = low if number < low else high
    in_file_units = f"{Decimal(str(limit)).scaleb(-power):f}" if power and limit else limit
    raise BadCell(_BELOW if number < low else _ABOVE, _CHECK_FIGURE, limit=in_file_units)


def _text(column: Column, text: str) -> str:
    if len(text) > bounds.CELL_CHARACTERS:
        raise BadCell(_LONG, _SHORTEN, limit=bounds.CELL_CHARACTERS)
    return unicodedata.normalize("NFC", text)


def _code(column: Column, text: str) -> str:
    if len(text) > bounds.CODE_CHARACTERS:
        raise BadCell(_LONG, _SHORTEN, limit=bounds.CODE_CHARACTERS)
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    if not text.isprintable():
        raise BadCell(_UNPRINTABLE, _TYPE_AGAIN)
    if _MANGLED_CODE.fullmatch(text):
        raise BadCell(_BECAME_NUMBER, _RETYPE)
    return text


def _word(text: str) -> str:
    """A choice as it is compared: without case, accents or punctuation, unless it is a number."""
    return folded(text) if any(letter.isalpha() for letter in text[:200]) else text


def _choice(column: Column, text: str) -> str:
    if text in column.choices:
        return text
    word = _word(text)
    for value, others in column.choices.items():
        if any(word == _word(spelling) for spelling in (value, *others)):
            return value
    if meant := [value for value in column.choices if word in vocabulary.CHOICES.get(value, ())]:
        return meant[0]
    raise BadCell(NOT_A_CHOICE, CHOOSE, options=", ".join(column.choices))


def _yes_no(column: Column, text: str) -> bool:
    word = _word(text)
    if word not in _YES + _NO:
        raise BadCell(NOT_A_CHOICE, _YES_OR_NO)
    return word in _YES


_MOMENTS: dict[Kind, Callable[[str], Any]] = {
    Kind.DATE: parse_date,
    Kind.MONTH: parse_month,
    Kind.TIMESTAMP: parse_timestamp,
}
_WORDS: dict[Kind, Callable[[Column, str], Any]] = {
    Kind.ID: _code,
    Kind.TEXT: _text,
    Kind.CHOICE: _choice,
    Kind.YES_NO: _yes_no,
}
