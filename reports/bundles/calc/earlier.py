"""Further checks on a bundle of an earlier release, for the parts that repeating it cannot confirm."""

import json
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path

from auctions.predispatch.calc.tables import AWARDS, COMMITMENTS, PRICES
from auctions.record import RECORD_FILE
from portal.problems import BadInput, RunFailed
from portal.tables.stored import read_result
from portal.tables.write import to_csv
from portal.text import Text
from reports.bundles.calc.comparison import Discrepancy, lacking, table_differences
from reports.bundles.calc.corrections.attribution import Corrected
from reports.bundles.calc.engines import admitted_day
from reports.bundles.calc.format import CASE, RESULTS, Bundle
from settlement.charges.calc.charges import settle
from settlement.charges.calc.tables import CHARGES

LAYOUTS = Path(__file__).with_name("layouts")
"""For each earlier release, the tables and columns that it wrote."""

_CHARGES = f"{CHARGES.name}.csv"
_UNSETTLED = Text(
    "With the bundle's own prices and energies: {difference}",
    "Con los precios y las energías del propio paquete: {difference}",
)
_NO_SETTLEMENT = Text(
    "The bundle's own prices and energies cannot be settled.",
    "No se pueden conciliar los precios y las energías del propio paquete.",
)


def left_out(bundle: Bundle, release: str, engine: str) -> Iterator[Text]:
    """The tables and columns that the bundle's release wrote and the bundle lacks.

    An older bundle is compared only on what it holds, so a table that was cut out would otherwise pass.
    """
    if not (layout := LAYOUTS / f"{release}.toml").exists():
        return
    results = bundle.folder(RESULTS)
    for name, columns in tomllib.loads(layout.read_text(encoding="utf-8")).get(engine, {}).items():
        if name not in results:
            yield lacking(name)
            continue
        header = results[name].partition(b"\n")[0].decode("utf-8-sig", "replace").strip().split(",")
        found = json.loads(results[name]) if name == RECORD_FILE else [column.strip('"') for column in header]
        yield from (lacking(f"{name}, {column}") for column in columns.split(",") if column not in found)


def unsettled(bundle: Bundle, corrected: Sequence[Corrected]) -> Iterator[Text]:
    """The published charges that do not follow from the bundle's own prices and energies.

    Only the periods whose prices or awards a correction moves are checked. In the others, the repeat checks them.
    """
    periods = {
        period
        for group in corrected
        if all(found.engine == "day" and {PRICES.name, AWARDS.name} & {*found.moves} for found in group.corrections)
        for period in group.spans
    }
    if not periods:
        return
    results = bundle.folder(RESULTS)
    try:
        tables = [read_result(schema, results[f"{schema.name}.csv"]) for schema in (COMMITMENTS, AWARDS, PRICES)]
        charges = to_csv(CHARGES, settle(admitted_day(bundle.folder(CASE)), *tables).lines)
        differences = list(table_differences(_CHARGES, CHARGES, results[_CHARGES], charges, True))
    except (BadInput, RunFailed, LookupError, ValueError):
        yield _NO_SETTLEMENT
        return
    for difference in differences:
        if isinstance(difference, Discrepancy) and difference.span in periods:
            yield _UNSETTLED.format(difference=difference)
