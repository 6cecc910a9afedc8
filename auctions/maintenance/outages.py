"""Puts approved disconnections into each day's case."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from auctions.maintenance.models import Request, RequestState
from portal.submissions.calc.assembly import ranges
from portal.tables.day import OUTAGES


def outages_of(requests: Iterable[Request], day: date) -> pd.DataFrame:
    return OUTAGES.frame(
        (element.from_node, element.to_node, element.circuit, first, last, True, None, None)
        for request in requests
        for first, last in ranges(request.periods.get(day, ()))
        for element in request.elements
    )


def on_building_case(sender: Any, day: date, **others: Any) -> dict[str, pd.DataFrame]:
    approved = Request.objects.works(day, day).filter(disconnects=True).exclude(state=RequestState.SUBMITTED)
    return {OUTAGES.name: outages_of(approved, day)}
