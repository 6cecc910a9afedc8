"""Takes in a day's hourly CARN, from a published run or from figures that EOR has published."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.files import store
from portal.market import AREAS
from portal.problems import refuse_if_any
from portal.tables.consistency import Checked
from portal.tables.day import NODES, RIGHTS
from portal.tables.read import read_sound_rows
from portal.text import Text
from portal.web.schemas import records
from settlement.carn.accrual import accrue
from settlement.carn.calc.published import PUBLISHED, published_hours, published_problems
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.carn.models import CarnDay, CarnHour, CarnShare, OutsideBill
from settlement.carn.monthly_bills import rebill_after
from settlement.carn.uploads import refuse_if_empty
from settlement.ledger.models import Posting
from settlement.ledger.posting import books

_OF_RUN = Text("CARN of {day}, version {version}", "CARN del {day:%d/%m/%Y}, versión {version}")
_OF_FILE = Text("CARN of {day}, as published by EOR", "CARN del {day:%d/%m/%Y}, según lo publicado por el EOR")
_IMPORTED = Text("Published CARN imported for {count} days", "CARN publicado importado para {count} días")
_HAS_RUN = Text("{date} has a published run.", "El {date:%d/%m/%Y} tiene un predespacho publicado.")
_REDISPATCH = Text("Delete its rows, or redispatch the day.", "Elimine sus filas o redespache el día.")


def on_run_published(sender: Any, run: Run, user: User | None, **others: Any) -> None:
    hours = run.table(CARN_PERIODS)
    if len(hours) or CarnDay.objects.filter(day=run.date).exists():
        record_run(run, hours, run.table(CARN_LIMITS), _allocated(run), user)


def record_run(
    run: Run, hours: pd.DataFrame, limits: pd.DataFrame, allocated_kw: dict[str, int], user: User | None
) -> None:
    """Replace the day's hourly CARN with a published run's, post the change, and bill its months again."""
    with books():
        record = _replace(run.date, hours, limits, run=run, allocated_kw=allocated_kw)
        rebill_after([accrue(record, _OF_RUN.format(day=run.date, version=run.version), user)], user)


def _allocated(run: Run) -> dict[str, int]:
    """For each area, the kW of the run's rights that withdraw in it."""
    areas = run.table(NODES, "admitted").set_index("node")["area"]
    rights = run.table(RIGHTS, "admitted")
    return {area: int(rights.loc[rights["withdrawal_node"].map(areas) == area, "kw"].sum()) for area in AREAS}


def import_published(content: bytes, name: str, *, billed_elsewhere: bool, user: User) -> list[date]:
    """Store and post hourly CARN that EOR has published, for days with no run here. Returns those days.

    Each day in the file replaces what was imported for it before. With `billed_elsewhere` the file also replaces the
    record of what its days were billed outside Istmo, which nothing else does; a day with a run then keeps its hours.
    """
    rows, problems = read_sound_rows(PUBLISHED, content, name)
    with books():
        table, run_days = Checked(rows, PUBLISHED.name), set(Run.objects.current().values_list("date", flat=True))
        if not billed_elsewhere:
            table.flag(rows["date"].isin(run_days) & ~rows["date"].duplicated(), "date", _HAS_RUN, _REDISPATCH)
        refuse_if_any([*problems, *published_problems(rows), *table.problems()])
        refuse_if_empty(rows)
        file = store(content, name)
        hours = dict(iter(published_hours(rows).assign(outcome="assigned").groupby("date")))
        postings: list[Posting | None] = []
        for day, shares in rows.assign(outcome="assigned", amount_cents=rows["share_cents"]).groupby("date"):
            allocated = {row["area"]: row["allocated_kw"] for row in records(shares) if row["allocated_kw"] is not None}
            if billed_elsewhere:
                _keep_outside_bills(day, shares)
            record = CarnDay.objects.filter(day=day).first() if day in run_days else None
            record = record or _replace(day, hours[day], shares, allocated_kw=allocated, file=file)
            postings.append(accrue(record, _OF_FILE.format(day=day), user))
        rebill_after(postings, user)
        audit(user, "carn.imported", _IMPORTED.format(count=len(hours)))
    return sorted(hours)


def billed_outside(days: Iterable[date]) -> list[date]:
    """Those of these days whose CARN was billed outside Istmo, so that only what differs from it is billed here."""
    return sorted(set(days) & set(OutsideBill.objects.values_list("day", flat=True).distinct()))


def _keep_outside_bills(day: date, shares: pd.DataFrame) -> None:
    billed = records(shares.loc[shares["share_cents"] > 0, ["period", "constraint", "area", "share_cents"]])
    OutsideBill.objects.filter(day=day).delete()
    kept = OutsideBill.objects.bulk_create(OutsideBill(day=day, **row) for row in billed)
    CarnDay.objects.filter(day=day).update(billed_elsewhere=bool(kept))


def _replace(day: date, hours: pd.DataFrame, shares: pd.DataFrame, **source: Any) -> CarnDay:
    for model in (CarnDay, CarnHour, CarnShare):
        model.objects.filter(day=day).delete()
    CarnHour.objects.bulk_create(CarnHour(day=day, **row) for row in records(hours.filter(CARN_PERIODS.fields)))
    CarnShare.objects.bulk_create(
        CarnShare(day=day, original_outcome=row["outcome"], **row) for row in records(shares.filter(CARN_LIMITS.fields))
    )
    return CarnDay.objects.create(day=day, billed_elsewhere=OutsideBill.objects.filter(day=day).exists(), **source)
