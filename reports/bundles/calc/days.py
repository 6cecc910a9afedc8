"""A day's bundle, which leaves out the guarantee balances and still holds all that the day's figures rest on.

`case/` holds what was admitted. `screening/` holds what was not, because the CARN counts required energy as declared,
before validation, and because `invalidated.csv` must be repeated too. Refused offers lose their prices there, since
those would tell how much guarantee their agent had left.
"""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from auctions.predispatch.calc.run import predispatch
from auctions.predispatch.calc.screening import screen
from auctions.predispatch.calc.tables import INVALIDATED
from auctions.record import naming_inputs
from portal.problems import refuse_if_any
from portal.progress import Progress
from portal.tables.case import DayCase
from portal.tables.consistency import day_problems
from portal.tables.day import AGENT, DECLARATIONS, GUARANTEES, INPUTS, OFFERS, PERIOD
from portal.tables.faults import refuse
from portal.tables.folder import input_hashes, read_day_case
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text
from reports.bundles.calc.format import CASE, RESULTS, SCREENING, Files, hashes
from settlement.daily.calc.run import DayResults, settle_day

REFUSED_DECLARATIONS = replace(DECLARATIONS, name="refused_declarations")
REFUSED_OFFERS = replace(
    OFFERS, name="refused_offers", columns=tuple(column for column in OFFERS.columns if column.name != "price")
)
EXCLUSIONS = Schema("exclusions", Text("Exclusions", "Exclusiones"), (AGENT, PERIOD), key=("agent",))
"""The period from which an agent was out, for want of guarantee."""

_BOTH = Text("A row is both admitted and refused.", "Una fila está a la vez admitida y rechazada.")
_KEEP_ONE = Text("Download the bundle again.", "Descargue el paquete de nuevo.")


def day_parts(case: Files, admitted: Files, results: Files) -> dict[str, Files]:
    """A bundle's folders, from the files of the whole case, of what was admitted, and of the results."""
    offers = _refused(OFFERS, case, admitted)
    alike = [field for field in REFUSED_OFFERS.fields if field not in ("block", "kw")]
    invalidated = _table(INVALIDATED, results)
    tables = {
        REFUSED_DECLARATIONS: _refused(DECLARATIONS, case, admitted),
        REFUSED_OFFERS: offers.groupby(alike, as_index=False).agg(block=("block", "min"), kw=("kw", "sum")),
        EXCLUSIONS: invalidated[invalidated["reason"] == "guarantee"].groupby("agent", as_index=False)["period"].min(),
    }
    return {
        CASE: admitted,
        SCREENING: {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables.items()},
        RESULTS: naming_inputs(results, hashes(admitted)),
    }


def _table(schema: Schema, files: Files) -> pd.DataFrame:
    name = f"{schema.name}.csv"
    return read_table(schema, files[name], name) if name in files else schema.frame()


def _refused(schema: Schema, case: Files, admitted: Files) -> pd.DataFrame:
    """The rows of a table that are in the case and were not admitted."""
    name, key = f"{schema.name}.csv", list(schema.key)
    if case[name] == admitted[name]:
        return schema.frame()
    given = _table(schema, case)
    return given[~given.set_index(key).index.isin(_table(schema, admitted).set_index(key).index)]


def repeat_day(folder: Path, screening: Files, progress: Progress) -> dict[str, bytes]:
    """The results of the case in the folder, with what was refused put back and screened again."""
    return clear_with_refused(read_day_case(folder), screening, progress).files(input_hashes(folder))


def clear_with_refused(case: DayCase, screening: Files, progress: Progress) -> DayResults:
    """Clear and settle a day of which `case` is the admitted part, and `screening` the rest."""
    declared = _with_refused(case, screening)
    exclusions = _table(EXCLUSIONS, screening)
    admitted, invalidated = screen(declared, dict(zip(exclusions["agent"], exclusions["period"], strict=True)))
    cleared = replace(predispatch(admitted, progress), invalidated=invalidated)
    return settle_day(declared, cleared)


def _with_refused(admitted: DayCase, screening: Files) -> DayCase:
    declarations, offers = _table(REFUSED_DECLARATIONS, screening), _table(REFUSED_OFFERS, screening)
    if declarations.empty and offers.empty:
        return admitted
    tables = {schema.name: getattr(admitted, schema.name) for schema in INPUTS if schema is not GUARANTEES}
    refused = {DECLARATIONS.name: declarations, OFFERS.name: offers.assign(price_cents=0)}
    refuse_if_any(day_problems(tables | refused))
    for schema in (DECLARATIONS, OFFERS):
        tables[schema.name] = pd.concat([tables[schema.name], refused[schema.name]], ignore_index=True)
        if tables[schema.name].duplicated(list(schema.key)).any():
            refuse(_BOTH, _KEEP_ONE, f"refused_{schema.name}.csv")
    return replace(admitted, **tables)
