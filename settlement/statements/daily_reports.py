"""A published day's reports, for one reader, under EOR's letterhead."""

from collections import defaultdict
from collections.abc import Callable

import pandas as pd
from django.utils import translation
from django.utils.formats import date_format

from auctions.rights.models import Bid
from portal.accounts.models import Organisation, Role, User
from portal.days.models import Run
from portal.registry.models import MeteringPoint, agents_of
from portal.tables.day import INPUTS
from portal.tables.schema import Schema
from portal.tables.write import to_csv, to_xlsx
from settlement.daily.calc.reports import REPORTS, ReportedDay

ALL = "all"


def daily_report(
    run: Run,
    name: str,
    extension: str,
    user: User,
    results: Callable[[Schema], pd.DataFrame] | None = None,
    remark: str = "",
) -> bytes:
    """The file of one of `REPORTS`, or of `ALL`, always in Spanish. A CSV file holds the first table only.

    Other `results` of the same day may stand in for the run's, with a `remark` in the letterhead to say so.
    """

    def table(schema: Schema) -> pd.DataFrame:
        return run.table(schema, "case") if schema in INPUTS else (results or run.table)(schema)

    calls = dict(Bid.objects.exclude(awarded_right="").values_list("awarded_right", "call__code"))
    day = ReportedDay(
        run.date, table, None if user.is_regional else frozenset(agents_of(user)), metering_points(run), calls
    )
    sheets = [sheet for key, (_, report) in REPORTS.items() if name in (key, ALL) for sheet in report(day)]
    letterhead = [*_letterhead(run, user), *([remark] if remark else ())]
    return to_csv(*sheets[0], "es") if extension == "csv" else to_xlsx(sheets, "es", letterhead)


def metering_points(run: Run) -> dict[tuple[str, str], str]:
    """The metering point of each agent at each node, where it has just one. A run itself knows only nodes."""
    found = defaultdict(list)
    for agent, node, point in MeteringPoint.objects.on(run.date).values_list("agent", "node", "point"):
        found[agent, node].append(point)
    return {place: points[0] for place, points in found.items() if len(points) == 1}


def _letterhead(run: Run, user: User) -> list[str]:
    regional = Organisation.objects.filter(role=Role.EOR).first()
    national = Organisation.objects.filter(role=Role.OSOM, area=user.area).first()
    with translation.override("es"):
        day = date_format(run.date, r"d \d\e F \d\e Y").lower()
    return [
        regional.name.upper() if regional else "",
        f"OS/OM: {national.name.upper() if national else 'TODOS'}",
        f"F. PREDESPACHO: {day} (versión {run.version})",
    ]
