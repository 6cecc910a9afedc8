"""The load that under-frequency relays shed, against the five stages of the regional scheme."""

from collections.abc import Mapping
from fractions import Fraction

import pandas as pd

from portal.exact import rounded
from portal.quality.calc.tables import STAGE_FINDINGS

STAGES = {1: (59.4, 5), 2: (59.1, 5), 3: (58.8, 15), 4: (58.5, 10), 5: (58.2, 10)}
"""Each stage's threshold in Hz, and the percent of demand that it sheds."""


def shedding(shed_kw: Mapping[int, int], demand_kw: int, lowest_hz: float) -> pd.DataFrame:
    """Judge the load that each stage shed against its share of demand.

    A stage is due once the frequency reaches its threshold. `demand_kw` is the area's, before the disturbance.
    """
    rows = []
    for stage, (threshold, percent) in STAGES.items():
        shed, is_due = shed_kw.get(stage, 0), lowest_hz <= threshold
        due = rounded(Fraction(demand_kw * percent, 100)) if is_due else 0
        outcome = ("short" if shed < due else "as_due") if is_due else ("undue" if shed else "not_called")
        rows.append((stage, threshold, percent, due, shed, shed - due, outcome, outcome in ("as_due", "not_called")))
    return STAGE_FINDINGS.frame(rows)
