"""The parts of the manual that follow from the declared schemas and limits.

python -m tests.tables.reference  # brings them up to date
"""

from dataclasses import replace

from auctions.dispatch_2002.calc import tables as rtmer
from auctions.networks.calc.psse.adjustments import TREATMENTS
from auctions.predispatch.calc import tables as energy
from auctions.rights.calc import inputs as auction
from auctions.rights.calc import results as awards
from portal.tables import bounds, day
from portal.tables.cells import LARGEST
from portal.tables.describe import column_table, reference, with_section
from portal.tables.layouts import declaration_schema as declaration
from portal.tables.schema import Kind
from reports.eor_packages.calc import tables as check
from reports.schedules.calc import tables as schedules
from settlement.carn.calc import settings as carn
from settlement.cash.calc import tables as cash
from settlement.daily.calc import run as settlement
from tests.catalogs import ROOT

LIMITS = (
    ("Any table", "{FILE_BYTES}; {ROWS} rows; {COLUMNS} columns; {CELLS} cells; {ROW_CHARACTERS} characters in a row"),
    ("A cell", "{CELL_CHARACTERS} characters; {CODE_CHARACTERS} for a code"),
    ("A figure", "{MW} MW; {PRICE} USD/MWh; {USD} USD; either side of zero"),
    ("The header", "Among the first {HEADER_ROWS} rows that hold anything"),
    (
        "A workbook or a ZIP archive",
        "{ZIP_MEMBERS} parts; {UNZIPPED_BYTES} unzipped and, past {SMALL_UNZIPPED_BYTES}, {ZIP_RATIO} times its size",
    ),
    ("An `.xls` workbook", "{OLD_WORKBOOK_BYTES}"),
    ("XML, in a workbook or not", "{XML_DEPTH} levels; no document type and no entities"),
    ("`case.toml`", "{SETTINGS_BYTES}"),
    (
        "A declaration, a form of limits or of outages",
        "{FORM_BYTES}; {FORM_ROWS} rows, counting each period of a range",
    ),
    (
        "A PSS/E file",
        "{NETWORK_BYTES}; {NETWORK_LINES} lines; {NETWORK_BUSES} buses; {NETWORK_RECORDS} records in a section",
    ),
    (
        "A predispatch package",
        "{PACKAGE_BYTES}; {PACKAGE_WORKBOOKS} workbooks; {PACKAGE_SHEET_BYTES} of sheets unzipped. "
        "Each report, {FORM_BYTES}; {PACKAGE_RIGHTS} rows of rights",
    ),
    ("Problems listed", "{PROBLEMS} for each file; the rest are counted"),
)


def limits():
    numbers = vars(bounds) | {kind.name: LARGEST[kind] for kind in (Kind.MW, Kind.PRICE, Kind.USD)}
    words = {
        name: f"{value / bounds.MEGABYTE:g} MB" if name.endswith("_BYTES") else f"{value:,}"
        for name, value in numbers.items()
        if isinstance(value, int)
    }
    return table(("What", "At most"), [(what, most.format(**words)) for what, most in LIMITS])


def table(headers, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows))


def settings(columns):
    return column_table(replace(day.NODES, columns=tuple(columns), key=())).replace("| Column |", "| Key |", 1)


def declarations():
    """The second to fifth blocks are like the first."""
    columns = [
        c for c in declaration.ROWS.columns if not any(f"_{n}_" in c.name for n in declaration.BLOCK_NUMBERS[1:])
    ]
    rows = [
        (
            f"`{c.name}`",
            *declaration.EOR_NAMES.get(c.name, ("", "")),
            " ".join(filter(None, ["Optional." * c.optional, c.meaning])),
        )
        for c in columns
    ]
    return table(("Plain table", "EOR's workbook", "EOR's XML", "Notes"), rows)


def sections():
    return {
        "files.md": {
            "limits": limits(),
            "day-settings": settings((*day.SETTINGS, *carn.SETTINGS)),
            "day-inputs": reference(day.INPUTS),
            "day-results": reference((*energy.RESULTS, *settlement.RESULTS)),
            "auction-settings": settings(auction.SETTINGS),
            "auction-inputs": reference(schema for schema in auction.INPUTS if schema not in day.INPUTS),
            "auction-results": reference((*awards.MONTHLY, awards.REJECTED, awards.MINIMUMS, awards.WAIVER_FLOWS)),
            "2002": reference((*rtmer.INPUTS, *rtmer.RESULTS, rtmer.TOLLS)),
            "schedules": reference((schedules.AGENT_SCHEDULE, schedules.INTERCONNECTIONS)),
            "cash": reference((cash.BANK_STATEMENT, cash.TRANSFERS)),
            "declarations": declarations(),
        },
        "networks.md": {
            "treatments": table(
                ("`treatment`", "Meaning"), [(f"`{code}`", text.en) for code, text in TREATMENTS.items()]
            )
        },
        "packages.md": {"rights": column_table(check.RIGHTS), "comparison": column_table(check.COMPARISON)},
    }


def current_pages():
    for name, parts in sections().items():
        page = (path := ROOT / "docs" / name).read_text(encoding="utf-8")
        for section, content in parts.items():
            page = with_section(page, section, content)
        yield path, page


if __name__ == "__main__":
    for path, page in current_pages():
        path.write_text(page, encoding="utf-8")
