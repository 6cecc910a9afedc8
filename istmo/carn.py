"""`istmo.carn_correction`: the CARN owed back to an area whose rights exceeded its import capacity (CRIE-38-2020)."""

from decimal import Decimal

import pandas as pd

from istmo.cases import FilePath, path_of
from istmo.results import Calculation, all_unread
from portal.tables.read import read_table
from portal.tables.write import to_csv
from settlement.carn.calc.correction import HOURS, WORKSHEET, worksheet


class CarnWorksheet(Calculation):
    """The correction of each hour, and their sum."""

    correction: pd.DataFrame
    total_usd: Decimal


def carn_correction(hours: FilePath, *, language: str = "en") -> CarnWorksheet:
    """Work out an area's correction from a file of its hours with a CARN, as `istmo carn-correction` does.

    Raises `BadInput`.
    """
    with all_unread() as reading:
        sheet = worksheet(read_table(HOURS, path_of(hours)))
    result = CarnWorksheet({"correction.csv": to_csv(WORKSHEET, sheet)}, [WORKSHEET], reading.unread, (), language)
    result.total_usd = Decimal(sum(sheet["correction_cents"].tolist())).scaleb(-2)
    return result
