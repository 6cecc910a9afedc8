"""`istmo.reduce` and `istmo.settle`: the first and the last part of a day's run, each alone."""

import pandas as pd

from istmo.cases import FilePath, path_of
from istmo.results import Calculation
from portal.tables.folder import read_day_case
from portal.tables.read_log import recording
from portal.tables.write import to_csv


class ReducedDay(Calculation):
    """A day's contracts after screening and the reduction of the firm ones, before any offer is cleared."""

    commitments: pd.DataFrame
    reductions: pd.DataFrame
    invalidated: pd.DataFrame


class SettledDay(Calculation):
    """The charges and credits that follow from given commitments, awards and prices."""

    charges: pd.DataFrame


def reduce(case: FilePath, *, language: str = "en") -> ReducedDay:
    """Screen a day's declarations and cut its firm contracts to what the network can carry, as `istmo reduce` does.

    `case` is a day's folder, which needs no offers. Raises `BadInput`.
    """
    from auctions.predispatch.calc.run import reduce_day
    from auctions.record import with_record

    with recording() as reading:
        read = read_day_case(path_of(case))
        result = reduce_day(read)
    tables = list(result.tables())
    files = {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables}
    facts = {"command": "reduce", "date": read.date.isoformat(), "rules": read.rules.name}
    files = with_record(files, facts, reading, result.warnings, ())
    return ReducedDay(files, [schema for schema, _ in tables], reading.unread, result.warnings, language)


def settle(case: FilePath, *, language: str = "en") -> SettledDay:
    """Work out the TPNC, CMORC, rent and refunds of a day that was cleared elsewhere, as `istmo settle` does.

    `case` is a folder with contracts, rights, commitments and prices, and offers and awards if there were any. A period
    with no prices is left out, with a warning. Raises `BadInput`.
    """
    from settlement.charges.calc.tables import CHARGES
    from settlement.daily.calc.given import settle_given

    with recording() as reading:
        _, warnings, files = settle_given(path_of(case))
    return SettledDay(files, [CHARGES], reading.unread, warnings, language)
