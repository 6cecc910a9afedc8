"""Studies a requested disconnection in the background, day by day, for EOR to see before it approves."""

import hashlib
from collections.abc import Collection
from dataclasses import replace
from datetime import date

import pandas as pd
from django.db import transaction

from auctions.maintenance.calc.cuts import CUTS, at_full_rights, cuts_by
from auctions.maintenance.models import Request, RequestState, Study
from auctions.maintenance.outages import outages_of
from portal.accounts.models import User
from portal.days.models import MarketDay, Run
from portal.jobs.files import store
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.problems import Refused
from portal.progress import Progress
from portal.submissions.calc.assembly import joined, without_orphans
from portal.submissions.cases import Inputs
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.read import read_table
from portal.tables.write import to_csv
from portal.text import Text

_TITLE = Text("Firm contracts cut by {code}", "Contratos firmes reducidos por {code}")
_STUDYING = Text("Studying {day:%d/%m/%Y}", "Estudiando el {day:%d/%m/%Y}")
_NO_OUTAGE = Text("This request takes no line out of service.", "Esta solicitud no saca de servicio ninguna línea.")
_BORROWED = (schemas.LIMITS, schemas.NATIONAL)


def start_study(request: Request, *, user: User | None) -> None:
    """Queue a study of the firm contracts that a request would cut. Asking while one is under way changes nothing."""
    with request.changing(RequestState.SUBMITTED, RequestState.APPROVED):
        if not request.takes_lines_out:
            raise Refused(_NO_OUTAGE)
        if not (request.study_job and request.study_job.is_active):
            request.study_job = _job(request, user)


def study_others(days: Collection[date]) -> None:
    """Study again the disconnections that await approval on these days, since the days' network has changed."""
    waiting = Request.objects.works(min(days), max(days)).filter(state=RequestState.SUBMITTED, disconnects=True)
    for request in waiting:
        with transaction.atomic():
            Request.objects.filter(pk=request.pk).update(study_job=_job(request, None))


def _job(request: Request, user: User | None) -> Job:
    return enqueue(f"{__name__}.study", title=_TITLE.format(code=request.code), user=user, request_id=request.pk)


def study(progress: Progress, request_id: int) -> None:
    """The job: work out the cuts of each of a request's days, and keep them as a `Study`."""
    request, latest = Request.objects.get(pk=request_id), Run.objects.current().order_by("date").last()
    borrowed = {schema.name: latest.table(schema, "admitted") for schema in _BORROWED} if latest else {}
    days, parts, assumed = request.periods, [CUTS.frame()], 0
    known: dict[str, pd.DataFrame] = {}
    for done, (day, periods) in enumerate(days.items()):
        progress(done / len(days), _STUDYING.format(day=day))
        case, is_assumed = _case_of(day, periods, borrowed)
        own = without_orphans(replace(case, outages=outages_of([request], day)))[0].outages
        if request.state != RequestState.SUBMITTED:
            case = replace(case, outages=_others(case.outages, own))
        if (key := _digest(case, own)) not in known:
            known[key] = cuts_by(own, case)
        parts.append(known[key].assign(day=day))
        assumed += is_assumed
    Study.objects.create(
        request=request,
        cuts=store(to_csv(CUTS, pd.concat(parts)), f"{request.code}-cuts.csv"),
        declared_days=len(days) - assumed,
        assumed_days=assumed,
        borrowed_from=latest.date if latest and assumed else None,
    )


def cuts_of(found: Study) -> pd.DataFrame:
    return read_table(CUTS, found.cuts.read(), found.cuts.name)


def _case_of(day: date, periods: set[int], borrowed: dict[str, pd.DataFrame]) -> tuple[DayCase, bool]:
    """The case on which to study a day, and whether it is an assumed one.

    It is the real one once the gate has closed with declarations. Until then every right is taken as required in full,
    and `borrowed` limits and national schedules fill in for those not yet filed.
    """
    inputs = Inputs.of(day)
    case = inputs.case()[0]
    if len(case.declarations) and not MarketDay.of(day).is_open:
        return case, False
    filled = {s.name: joined(s, [borrowed.get(s.name, s.frame()), getattr(case, s.name)]) for s in _BORROWED}
    case = at_full_rights(replace(case, contracts=inputs.base.contracts, **filled), sorted(periods))
    return without_orphans(case)[0], True


def _others(outages: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The day's outages less the request's own, which are already in the case once it is approved."""
    marked = outages.merge(own.drop_duplicates(), how="left", indicator=True)
    return marked[marked["_merge"] == "left_only"][schemas.OUTAGES.fields]


def _digest(case: DayCase, own: pd.DataFrame) -> str:
    """A hash that is the same for days that differ only in their date, as most days of a long work do."""
    tables = [own, *(value for value in vars(case).values() if isinstance(value, pd.DataFrame))]
    hashes = (pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes() for table in tables)
    return hashlib.sha256(b"|".join((case.rules.name.encode(), *hashes))).hexdigest()
