"""`istmo.cvt_curves`: what each country charges for wheeling, under the rules of 2002."""

import pandas as pd

from auctions.dispatch_2002.calc.curves.run import compute_folder
from auctions.dispatch_2002.calc.curves.tables import RESULTS
from istmo.cases import FilePath, path_of
from istmo.results import Calculation
from portal.progress import Progress, silent
from portal.tables.read_log import recording


class CvtCurves(Calculation):
    """A week's CVT curves, which a 2002 dispatch's case takes as they are, with their workings."""

    cvt_curves: pd.DataFrame
    cvt_workings: pd.DataFrame
    terminals: pd.DataFrame


def cvt_curves(case: FilePath, *, language: str = "en", progress: Progress = silent) -> CvtCurves:
    """Compute a week's CVT curves from the national networks, as `istmo cvt` does.

    `case` is a folder with nodes, lines, demand and units. Raises `BadInput`.
    """
    with recording() as reading:
        result, files = compute_folder(path_of(case), progress)
    return CvtCurves(files, RESULTS, reading.unread, result.warnings, language)
