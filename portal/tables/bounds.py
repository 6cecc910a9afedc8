"""The limits on the size of what is read. They admit ten times a real market day; the file reference lists them."""

from portal.problems import BadInput, Problem
from portal.text import Text

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
ROWS = 2_500_000
COLUMNS = 200
CELLS = 30_000_000
"""Rows that hold anything, times the columns up to the last one used."""
ROW_CHARACTERS = 1_000_000
CELL_CHARACTERS = 10_000
CODE_CHARACTERS = 200
HEADER_ROWS = 50
"""The header is looked for among this many rows, not counting blank ones."""
PROBLEMS = 1_000
"""For each file. Any more are counted, not listed."""
BAD_SPELLINGS = 10_000
"""After this many different bad values, the rest of a column is not examined."""

UNZIPPED_BYTES = 200 * MEGABYTE
ZIP_RATIO = 100
"""How many times its own size a workbook may unzip to, once past `SMALL_UNZIPPED_BYTES`."""
SMALL_UNZIPPED_BYTES = 10 * MEGABYTE
ZIP_MEMBERS = 2_000
OLD_WORKBOOK_BYTES = 30 * MEGABYTE
"""For an .xls file, whose sheets are loaded whole."""
XML_DEPTH = 32
SETTINGS_BYTES = 100_000
FORM_BYTES = 20 * MEGABYTE
"""For a declaration, a table of limits or a table of outages."""
FORM_ROWS = 100_000
"""The rows of a declaration, or a table of limits or outages, counting each period of a range."""

PACKAGE_BYTES = 50 * MEGABYTE
"""For EOR's predispatch package, and for the workbooks in it together."""
PACKAGE_SHEET_BYTES = 300 * MEGABYTE
"""For the sheets that are read from EOR's predispatch package, once unzipped."""
PACKAGE_WORKBOOKS = 6
PACKAGE_RIGHTS = 5_000

NETWORK_BYTES = 50 * MEGABYTE
NETWORK_LINES = 1_000_000
NETWORK_BUSES = 50_000
NETWORK_RECORDS = 100_000
"""In any one section of a PSS/E file."""

BYTES_UNIT = Text("bytes", "bytes")
ROWS_UNIT = Text("rows", "filas")
COLUMNS_UNIT = Text("columns", "columnas")
LINE_UNIT = Text("characters in a line", "caracteres en una línea")
SHEETS_UNIT = Text("sheets", "hojas")
CELLS_UNIT = Text("cells", "celdas")

_TOO_LARGE = Text("The file has more than {limit} {unit}.", "El archivo tiene más de {limit} {unit}.")
_TRIM = Text(
    "Delete whatever is not part of the table, or split the file.",
    "Elimine lo que no sea parte de la tabla, o divida el archivo.",
)


def spaced(number: int) -> str:
    """A whole number grouped by spaces, which reads the same in all six countries."""
    return f"{number:,}".replace(",", " ")


def require_within(count: int, limit: int, unit: Text, file: str, row: int | None = None) -> None:
    """Raise `BadInput`, with a message that states the limit, if a count is past it."""
    if count > limit:
        raise BadInput([Problem(_TOO_LARGE.format(limit=spaced(limit), unit=unit), _TRIM, file, row)])
