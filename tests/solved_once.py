"""Many tests publish the same ready-made day. A process clears it once."""

import copy

from portal.progress import silent
from portal.tables.folder import day_case_files
from settlement.daily.calc.solved import solve_case

_solved = {}


def solve_once(case, progress=silent):
    """As `solve_case`, whose answer follows from the case's files alone. A job, which shows progress, always clears."""
    if progress is not silent:
        return solve_case(case, progress)
    key = (case.date, repr(case.rules), *day_case_files(case).items())
    if key not in _solved:
        _solved[key] = solve_case(case)
    return copy.deepcopy(_solved[key])
