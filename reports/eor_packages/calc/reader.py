"""Reads a package into three tables: prices (PEXANTE), opportunity transactions (TOP) and contracts' (TCP)."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from portal.problems import BadInput, Problem, refuse_if_any
from portal.progress import Progress, silent
from portal.tables import bounds
from portal.tables.archive import UNZIPPED, unzipped
from portal.tables.cells import limits_of
from portal.tables.decode import content_of, folded
from portal.tables.faults import Faults, refuse, shown
from portal.tables.headers import Headers
from portal.tables.read import table_of
from portal.tables.read_log import note
from portal.tables.schema import DECIMALS, Kind, Schema
from portal.tables.workbook import is_workbook
from portal.tables.workbook_formats import AnyWorkbook, format_of, open_book
from portal.text import Text
from reports.eor_packages.calc import layout
from reports.eor_packages.calc.letterhead import day_above, day_in_name

_AREA = re.compile(r"OSO\d{3}", re.IGNORECASE)
_NESTING = 2

_READING = Text("Reading {file}", "Leyendo {file}")
_WORKBOOKS = Text("workbooks or archives", "libros o archivos ZIP")
_UNREAD = Text("Not read: {names}.", "No se leyó: {names}.")
_ONLY_THREE = Text(
    "The check needs only the sheets PEXANTE, TOP and TCP.", "La verificación solo usa las hojas PEXANTE, TOP y TCP."
)
_NO_WORKBOOK = Text("The archive holds no workbook (.xlsx).", "El archivo no contiene ningún libro (.xlsx).")
_AS_PUBLISHED = Text(
    "Give one day's PUB004-PRE package as EOR publishes it, or one area's part of it.",
    "Indique el paquete PUB004-PRE de un día tal como lo publica el EOR, o la parte de un área.",
)
_NO_SHEET = Text("The workbook has no sheet named {sheet}.", "El libro no tiene una hoja llamada {sheet}.")
_TWICE = Text("The package holds this area twice.", "El paquete contiene esta área dos veces.")
_KEEP_ONE = Text("Keep only its latest workbook.", "Deje solo su libro más reciente.")
_NO_DAY = Text(
    "Neither a file's name nor a letterhead gives the day.", "Ni el nombre de un archivo ni un membrete indican el día."
)
_NAME_IT = Text("Name the file as EOR does: PUB004-PRE-YYYYMMDD.", "Nómbrelo como el EOR: PUB004-PRE-AAAAMMDD.")
_MANY_DAYS = Text("The package's files are of different days: {days}.", "El paquete mezcla varios días: {days}.")
_TWO_PRICES = Text(
    "Node {node} already has another price in period {period}.",
    "El nodo {node} ya tiene otro precio en el periodo {period}.",
)
_ONE_VERSION = Text(
    "Check that all the workbooks are of the same predispatch or redispatch.",
    "Compruebe que todos los libros sean del mismo predespacho o redespacho.",
)
_ROUNDED = Text(
    "{file}: {count} values of «{column}» have more than {places} decimals, and were rounded.",
    "{file}: {count} valores de «{column}» tienen más de {places} decimales y se redondearon.",
)
_OTHER_PRICE = Text(
    "{count} rows give a price other than PEXANTE's, which was used. The first is row {row} of {file}.",
    "{count} filas indican un precio distinto del de PEXANTE, que es el usado. La primera es la {row} de {file}.",
)


@dataclass(frozen=True)
class Package:
    """One day's package, with the areas' workbooks joined.

    `offers` and `contracts` are the sheets TOP and TCP without the offered blocks, and with the `file` and `row` of
    each row.
    """

    date: date
    prices: pd.DataFrame
    offers: pd.DataFrame
    contracts: pd.DataFrame
    warnings: list[Text]


@dataclass
class _Found:
    tables: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: {s.name: [] for s in layout.SHEETS})
    days: set[date | None] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)


def read_package(content: bytes, name: str, progress: Progress = silent) -> Package:
    """Read the whole package, one area's archive, or one area's workbook. Raises `BadInput` with every problem."""
    books = _workbooks(content_of(content, name, bounds.PACKAGE_BYTES), name)
    sheets = [(book, schema, _title(book, schema)) for book in books for schema in layout.SHEETS]
    refuse_if_any(
        Problem(_NO_SHEET.format(sheet=schema.name), _AS_PUBLISHED, book.file)
        for book, schema, title in sheets
        if not title
    )
    for book in books:
        if others := [t for t in book.sheet_names if all(t != title for own, _, title in sheets if own is book)]:
            note(Problem(_UNREAD.format(names=", ".join(str(shown(t)) for t in others[:30])), _ONLY_THREE, book.file))
    total, done = sum(book.size(title) for book, _, title in sheets), 0
    bounds.require_within(total, bounds.PACKAGE_SHEET_BYTES, UNZIPPED, name)
    found = _Found(days={day_in_name(book.file) for book in books})

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress(done / max(1, total), step)

    for book, schema, title in sheets:
        step = _READING.format(file=f"{book.file} [{schema.name}]")
        _read_sheet(book, schema, title, advance, found)
    refuse_if_any(found.problems)
    listed, offers, contracts = (_stacked(schema, found.tables[schema.name]) for schema in layout.SHEETS)
    day = _the_day(found.days, name)
    return Package(day, _prices(listed, [offers, contracts], found.warnings), offers, contracts, found.warnings)


def _workbooks(content: bytes, name: str) -> list[AnyWorkbook]:
    books: list[AnyWorkbook] = []
    opened, whole = 0, name

    def inside(content: bytes, name: str, depth: int) -> Iterator[tuple[bytes, str]]:
        nonlocal opened
        opened += 1
        bounds.require_within(opened, 1 + _NESTING * bounds.PACKAGE_WORKBOOKS, _WORKBOOKS, whole)
        if is_workbook(content) or format_of(content) in ("xls", "ods"):
            yield content, name
        elif depth < _NESTING:
            for path, member in sorted(unzipped(content, name, bounds.PACKAGE_BYTES).items()):
                if path.lower().endswith((".zip", ".xlsx", ".xlsm", ".xls", ".ods")):
                    yield from inside(member, str(shown(path.rpartition("/")[2])), depth + 1)
                else:
                    note(Problem(_UNREAD.format(names=shown(path)), _ONLY_THREE, name))

    size, seen = 0, set()
    for member, file in inside(content, name, 0):
        size += len(member)
        bounds.require_within(size, bounds.PACKAGE_BYTES, UNZIPPED, name)
        bounds.require_within(len(books) + 1, bounds.PACKAGE_WORKBOOKS, _WORKBOOKS, name)
        area = (day_in_name(file), match[0].upper()) if (match := _AREA.search(file)) else member
        if area in seen:
            refuse(_TWICE, _KEEP_ONE, file)
        seen.add(area)
        books.append(open_book(member, file))
    if not books:
        refuse(_NO_WORKBOOK, _AS_PUBLISHED, name)
    return books


def _title(book: AnyWorkbook, schema: Schema) -> str:
    named = [title for title in book.sheet_names if folded(title) == folded(schema.name)]
    worded = [title for title in book.sheet_names if schema.name in re.split(r"[\W_]+", title.upper())]
    return (named or worded or [""])[0]


def _needed(schema: Schema) -> Schema:
    return replace(schema, columns=tuple(c for c in schema.columns if c not in (layout.REQUIRED, *layout.OFFERED)))


def _unrounded(schema: Schema) -> Schema:
    """The schema with its MW and prices as plain numbers, so that too many decimals are rounded later, not refused.

    Nobody can correct EOR's file.
    """
    loose = [
        replace(c, kind=Kind.NUMBER, minimum=limits_of(c)[0], maximum=limits_of(c)[1]) if c.kind in DECIMALS else c
        for c in schema.columns
    ]
    return replace(schema, columns=tuple(loose))


def _read_sheet(book: AnyWorkbook, schema: Schema, title: str, advance: Callable[[int], None], found: _Found) -> None:
    file, sheet = f"{book.file} [{schema.name}]", book.sheet(title, advance)
    header, score = Headers(schema).find(sheet)
    found.days.add(day_above(sheet, header if score else min(len(sheet), layout.HEADER_ROW)))
    if not score and not (sheet.rows > layout.HEADER_ROW).any():
        return
    try:
        frame, problems = table_of(_unrounded(_needed(schema)), sheet, file, in_part=True)
    except BadInput as error:
        problems = error.problems
    found.problems += problems
    if problems:
        return
    for column in _needed(schema).columns:
        if places := DECIMALS.get(column.kind):
            units = frame.pop(column.name) * 10**places
            whole = np.sign(units) * np.floor(units.abs() + 0.500001)
            frame[column.field] = whole.astype(column.dtype)
            if count := int(((units - whole).abs() > 0.001).sum()):
                found.warnings.append(_ROUNDED.format(file=file, count=count, column=column.label.es, places=places))
    found.tables[schema.name].append(frame.assign(file=file, row=frame.index))


def _stacked(schema: Schema, parts: list[pd.DataFrame]) -> pd.DataFrame:
    none = _needed(schema).frame().assign(file="", row=0)
    return pd.concat([part for part in parts if len(part)] or [none], ignore_index=True)


def _the_day(stated: set[date | None], name: str) -> date:
    days = sorted(filter(None, stated)) or list(filter(None, [day_in_name(name)]))
    if not days:
        refuse(_NO_DAY, _NAME_IT, name)
    if len(days) > 1:
        refuse(_MANY_DAYS.format(days=", ".join(f"{day:%d/%m/%Y}" for day in days)), _AS_PUBLISHED, name)
    return days[0]


def _prices(listed: pd.DataFrame, transactions: list[pd.DataFrame], warnings: list[Text]) -> pd.DataFrame:
    """Each node's price in each period: PEXANTE's or, for a node that it lacks, the one beside a transaction."""
    place, columns = ["period", "node"], ["period", "node", "price_cents"]
    listed = listed.dropna(subset="price_cents").drop_duplicates(columns)
    problems = []
    for file, rows in listed[listed.duplicated(place)].groupby("file"):
        faults = Faults(str(file))
        faults.add_rows(rows.set_index("row"), layout.PEXANTE["price"].label.es, _TWO_PRICES, _ONE_VERSION)
        problems += faults.problems()
    refuse_if_any(problems)
    quoted = pd.concat([rows[[*columns, "file", "row"]] for rows in transactions]).dropna(subset="price_cents")
    prices = pd.concat([listed[columns], quoted[columns]]).drop_duplicates(place).reset_index(drop=True)
    both = quoted.merge(prices, on=place, suffixes=("", "_used"))
    if len(other := both[both["price_cents"] != both["price_cents_used"]]):
        warnings.append(_OTHER_PRICE.format(count=len(other), row=other["row"].iloc[0], file=other["file"].iloc[0]))
    return prices.astype({"price_cents": "int64"})
