"""`istmo.day`: a day's predispatch and settlement, or its dispatch under the rules of 2002."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from auctions.dispatch_2002.calc.case import names_this_rule_set
from istmo.cases import Case, Opened, opened
from istmo.results import Run
from portal.problems import refuse_if_any
from portal.progress import Progress, silent
from portal.tables.day import INPUTS
from portal.tables.faults import Faults, refuse
from portal.tables.folder import read_day_case
from portal.tables.read import read_table
from portal.tables.read_log import recording
from portal.tables.schema import Schema
from portal.text import Text
from settlement.charges.calc.overloads import overloads
from settlement.daily.calc.run import DayResults, clear_folder

_SCREENING = ("refused_declarations", "refused_offers", "exclusions")

_NO_PRICE = Text(
    "The published day refused the offer «{offer}», which would now be admitted, and a bundle does not give its price.",
    "El día publicado rechazó la oferta «{offer}», que ahora se admitiría, y un paquete no da su precio.",
)
_GIVE_PRICE = Text(
    "Move the row to offers, with a price, or delete it.", "Pase la fila a offers, con un precio, o elimínela."
)
_NOT_SCREENED = Text("The 2002 dispatch has no such table.", "El despacho de 2002 no tiene esa tabla.")
_LEAVE_OUT = Text("Leave it out.", "Omítala.")


class Day(Run):
    """A cleared day. One under the rules of 2002 has only `prices`, `awards`, `flows` and `toll_table`."""

    commitments: pd.DataFrame
    reductions: pd.DataFrame
    invalidated: pd.DataFrame
    awards: pd.DataFrame
    prices: pd.DataFrame
    flows: pd.DataFrame
    constraints: pd.DataFrame
    shortfalls: pd.DataFrame
    charges: pd.DataFrame
    cvt: pd.DataFrame
    carn: pd.DataFrame
    carn_periods: pd.DataFrame
    carn_limits: pd.DataFrame
    restriction_costs: pd.DataFrame
    """Indicative, like the next two. All three are empty on a day with a CARN in force."""
    restriction_limits: pd.DataFrame
    restriction_periods: pd.DataFrame
    toll_table: pd.DataFrame
    periods: list[int]
    """The hours that were cleared."""

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromisoformat(self.record["date"])

    def again(
        self, *, rules: str | None = None, settings: Mapping[str, Any] | None = None, **tables: pd.DataFrame | None
    ) -> "Day":
        """Clear the day again with some tables or settings replaced: `day.again(limits=wider)`. None drops a table."""
        return day(self.inputs | tables, rules, settings={**self.settings, **(settings or {})}, language=self._language)

    def __repr__(self) -> str:
        return self._described(f"Day {self.date} under {self.rules}")


def day(
    case: Case,
    rules: str | None = None,
    *,
    date: datetime.date | str | None = None,
    settings: Mapping[str, Any] | None = None,
    language: str = "en",
    progress: Progress = silent,
) -> Day:
    """Clear and settle a day, as `istmo day` does.

    `case` is a folder, a published bundle, or DataFrames by table name. `rules`, `date` and `settings` replace those
    of its `case.toml`; DataFrames have none, so they need at least the date. `language` is that of the warnings.

    Raises `BadInput` with every problem of the case, or `RunFailed` if the result fails its own checks.
    """
    given = {name: value for name, value in (("date", date), ("rules", rules)) if value is not None}
    with opened(case, "day", {**(settings or {}), **given}, _SCREENING) as source:
        return (_day_of_2002 if names_this_rule_set(source.folder) else _ordinary_day)(source, language, progress)


def _ordinary_day(source: Opened, language: str, progress: Progress) -> Day:
    if source.screening:
        results, files, inputs = _screened_again(source, progress)
    else:
        results, files = clear_folder(source.folder, progress)
        inputs = _tables(results.case, INPUTS)
    periods = results.predispatch.periods
    widened = [period for period, state in periods.items() if state.grid.warnings]
    doubts = [problem.cause for problem in overloads(results.case, widened)]
    cleared = Day(source, inputs, files, {schema.name: schema for schema, _ in results.tables()}, language, doubts)
    cleared.periods = sorted(map(int, periods))
    return cleared


def _screened_again(
    source: Opened, progress: Progress
) -> tuple[DayResults, dict[str, bytes], list[tuple[Schema, pd.DataFrame]]]:
    """A published day, with what it refused put back. The CARN and `invalidated` rest on that too."""
    from reports.bundles.calc import days as published

    with recording() as reading:
        case = read_day_case(source.folder)
        results = published.clear_with_refused(case, source.screening, progress)
    refused = {
        schema: read_table(schema, source.screening[name], name)
        for schema in (published.REFUSED_DECLARATIONS, published.REFUSED_OFFERS, published.EXCLUSIONS)
        if (name := f"{schema.name}.csv") in source.screening
    }
    if (offers := refused.get(published.REFUSED_OFFERS)) is not None:
        key, faults = list(published.REFUSED_OFFERS.key), Faults(offers.attrs["file"])
        admitted = offers.set_index(key).index.isin(results.predispatch.admitted.offers.set_index(key).index)
        faults.add_rows(offers[admitted], "offer", _NO_PRICE, _GIVE_PRICE)
        refuse_if_any(faults.problems())
    return results, results.files(reading), [*_tables(case, INPUTS), *refused.items()]


def _day_of_2002(source: Opened, language: str, progress: Progress) -> Day:
    from auctions.dispatch_2002.calc import run, tables

    for name in source.screening:
        refuse(_NOT_SCREENED, _LEAVE_OUT, name)
    result, files = run.dispatch_folder(source.folder, progress)
    case, schemas = result.case, {schema.name: schema for schema in (*tables.RESULTS, tables.TOLLS)}
    inputs = zip(tables.INPUTS, (case.bids, case.curves, case.links, case.tolls), strict=True)
    cleared = Day(source, [*inputs], files, schemas, language)
    cleared.periods = case.periods
    return cleared


def _tables(case: object, schemas: Iterable[Schema]) -> list[tuple[Schema, pd.DataFrame]]:
    return [(schema, frame) for schema in schemas if (frame := getattr(case, schema.name)) is not None]
