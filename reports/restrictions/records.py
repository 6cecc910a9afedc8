"""Keeps each day's indicative figures equal to its current run and to the exemptions in force. Nothing here posts."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from portal.days.models import Run, RunFile
from portal.jobs.files import store
from portal.rulesets import RULE_SETS
from portal.tables.directions import MAX, MIN
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.web.locks import exclusively
from portal.web.schemas import records
from reports.restrictions.calc import indicative
from reports.restrictions.models import AMOUNTS, EXEMPT, INDICATIVE, NO_AREA, AreaCosts, CostDay, LimitCost
from reports.summaries.models import OF_A_DAY, summed
from reports.summaries.updates import add_up_month
from settlement.carn.accrual import covers
from settlement.carn.calc.restriction_tables import COSTS, RESTRICTION_LIMITS
from settlement.carn.models import Exemption

_LOCK = "restrictions"


def start_day(run: Run, again: bool = False) -> CostDay | None:
    """The record of a day's current run, in place of an earlier version's. With `again`, in place of its own too.

    It has the run's own restriction costs at once. None if the run was replaced, or if its rules have a CARN.
    """
    with exclusively(_LOCK):
        if not Run.objects.current().filter(pk=run.pk).exists():
            return None
        earlier = CostDay.objects.filter(day=run.date)
        if not again and (record := earlier.filter(run=run).first()):
            return record
        replaced, record = earlier.delete()[0], None
        if not RULE_SETS[run.rules].carn:
            written = run.files.filter(part=RunFile.Part.RESULTS, file__name=f"{RESTRICTION_LIMITS.name}.csv")
            record = CostDay.objects.create(day=run.date, run=run, has_costs=written.exists())
        if record or replaced:
            _replace_rows(run.date, record)
        return record


def keep(record: CostDay, tables: indicative.Tables, done: str) -> None:
    """Add computed tables to a day's record, and set its flag `done`.

    It does nothing if a redispatch has replaced the record meanwhile, or if another attempt came first.
    """
    files = [store(to_csv(schema, frame), f"{schema.name}.csv") for schema, frame in tables if len(frame)]
    with exclusively(_LOCK):
        if CostDay.objects.filter(pk=record.pk, run=record.run_id, **{done: False}).update(**{done: True}) and files:
            record.files.add(*files)
            _replace_rows(record.day, record)


def on_exemptions_changed(sender: Any, days: Iterable[date], **others: Any) -> None:
    with exclusively(_LOCK):
        for record in CostDay.objects.filter(day__in=days).select_related("run"):
            _replace_rows(record.day, record)


def table_of(run: Run, schema: Schema) -> pd.DataFrame:
    """One of a run's tables of restriction costs: its own, or the one that was filled in after it was published."""
    record = CostDay.objects.filter(run=run).first()
    return record.table(schema) if record else run.table(schema)


def _replace_rows(day: date, record: CostDay | None) -> None:
    rows = _limit_costs(record) if record else []
    exemptions = list(Exemption.objects.filter(day=day).order_by("pk"))
    for row in rows:
        liable = bool(row.area) and not row.exempt_in_case
        row.ground = next(
            (granted.ground for granted in exemptions if liable and covers(granted, granted.area, row)), ""
        )
        row.standing = NO_AREA if not row.area else INDICATIVE if liable and not row.ground else EXEMPT
    stored = LimitCost.objects.filter(day=day)
    if not stored.delete()[0] and not rows:
        return
    LimitCost.objects.bulk_create(rows)
    AreaCosts.objects.filter(grain=OF_A_DAY, date=day).delete()
    sums = records(summed(stored, AreaCosts.KEYS, AMOUNTS))
    AreaCosts.objects.bulk_create(AreaCosts(grain=OF_A_DAY, date=day, **row) for row in sums)
    add_up_month(AreaCosts, day.replace(day=1))


def _limit_costs(record: CostDay) -> list[LimitCost]:
    """A day's two figures side by side, in one row for each period, limit and direction that cost anything."""
    found: dict[tuple[int, str, str], LimitCost] = {}

    def of(row: dict[str, Any], direction: str, exempt: bool) -> LimitCost:
        told = {field: row[field] for field in ("period", "constraint", "area", "cause")}
        new = LimitCost(day=record.day, direction=direction, exempt_in_case=exempt, **told)
        return found.setdefault((row["period"], row["constraint"], direction), new)

    for row in records(record.table(RESTRICTION_LIMITS)):
        if any(row[column.field] for column in COSTS):
            cost = of(row, row["direction"], row["exempt"])
            cost.cut_kw, cost.refunds_cents, cost.deficit_cents = (row[column.field] for column in COSTS)
    for row in records(record.table(indicative.LIMITS)):
        if row["share_cents"]:
            direction = MAX if row["required_flow_kw"] > row["limit_kw"] else MIN
            of(row, direction, row["outcome"] != "assigned").carn_cents = row["share_cents"]
    return list(found.values())
