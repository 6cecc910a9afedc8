"""Brings the exemptions granted after a run into a scenario that runs formula IV.4 as printed.

CRIE's rulings and EOR's measures are not in a day's case, yet most exemptions come from them. The official side takes
them too, so that the two sides differ by the formula alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from portal.days.models import Run
from portal.submissions.calc.assembly import joined
from portal.tables.case import DayCase
from portal.tables.day import EXEMPT_PERIODS, LIMITS
from portal.tables.directions import DIRECTIONS, responsibility, responsibility_fields
from portal.web.schemas import records
from settlement.carn.accrual import covers
from settlement.carn.calc.tables import CARN, CARN_LIMITS
from settlement.carn.models import CarnShare, Exemption

Granted = Sequence[Mapping[str, Any]]


def granted_on(day: date) -> list[dict[str, Any]]:
    rows = Exemption.objects.filter(day=day).order_by("pk")
    return [dict(row) for row in rows.values("period", "constraint", "direction", "area", "cause")]


def exempted_case(case: DayCase, granted: Granted) -> DayCase:
    """The case with the granted exemptions written into its limits and its exempt periods."""
    if not granted:
        return case
    whole = EXEMPT_PERIODS.frame(row for row in granted if not (row["constraint"] or row["area"]))
    limits = LIMITS.frame(_exempted_limit(limit, granted) for limit in records(case.limits))
    return replace(case, limits=limits, exempt_periods=joined(EXEMPT_PERIODS, [whole, case.exempt_periods]))


def _exempted_limit(limit: Mapping[str, Any], granted: Granted) -> dict[str, Any]:
    own = [
        row for row in granted if row["period"] == limit["period"] and row["constraint"] in ("", limit["constraint"])
    ]
    ways = []
    for direction in DIRECTIONS:
        said = responsibility(limit, direction)
        freed = any(row["direction"] in ("", direction) and row["area"] in ("", said.area) for row in own)
        ways.append(said._replace(exempt=said.exempt or freed))
    return {**limit, **responsibility_fields(*ways)}


def exempted_carn(run: Run, granted: Granted) -> pd.DataFrame:
    """The run's `carn` table, less what the exemptions take off. An area may have several rows in a period."""
    exemptions = [Exemption(day=run.date, **row) for row in granted]
    return CARN.frame(
        share
        for share in records(run.table(CARN_LIMITS))
        if not any(covers(row, row.area, CarnShare(day=run.date, **share)) for row in exemptions)
        and share["outcome"] == "assigned"
    )
