"""Computes, after publication, what a day's run does not hold: its indicative CARN, and an older run's costs."""

import json
from typing import Any

from auctions.record import RECORD_FILE
from portal.days.models import Run, RunFile
from portal.jobs.queue import enqueue
from portal.progress import Progress, silent
from portal.rulesets import RULE_SETS
from portal.tables import day as inputs
from portal.tables.case import DayCase
from portal.tables.read_log import as_first_release
from portal.tables.schema import Schema
from portal.text import Text
from reports.restrictions import records
from reports.restrictions.calc import indicative
from reports.restrictions.calc.earlier import costs_from_results
from reports.restrictions.models import CostDay
from reports.widgets.selection import address

_TITLE = Text("Indicative CARN of {day:%d/%m/%Y}", "CARN indicativo del {day:%d/%m/%Y}")
_WITHOUT_OFFERS = (
    *(inputs.NODES, inputs.LINES, inputs.OUTAGES, inputs.LIMITS, inputs.EXEMPT_PERIODS),
    *(inputs.RIGHTS, inputs.CONTRACTS, inputs.DECLARATIONS, inputs.UNMATCHED),
)


def on_run_published(sender: Any, run: Run, **others: Any) -> None:
    """Record a new version's restriction costs in place of the last one's, and queue its indicative CARN."""
    if record := records.start_day(run):
        page = address("explain:indicative-total", first=run.date, last=run.date)
        title = _TITLE.format(day=run.date)
        record.job = enqueue(f"{__name__}.compute", title=title, user=None, next_url=page, run_id=run.pk)
        record.save(update_fields=["job"])


def compute(progress: Progress, run_id: int) -> None:
    """The job that follows a publication."""
    fill(Run.objects.get(pk=run_id), progress)


def fill(run: Run, progress: Progress = silent, again: bool = False) -> CostDay | None:
    """Compute whichever of a published day's two figures is missing, or with `again` both.

    Gives None, and does nothing, for a version that was replaced or whose rules have a CARN. Raises `RunFailed` if the
    day cannot be cleared under the earlier rules; its restriction costs are kept all the same.
    """
    record = records.start_day(run, again)
    if record is None or (record.has_costs and record.has_carn):
        return record
    declared = _stored_case(run, RunFile.Part.CASE, *_WITHOUT_OFFERS)
    if not record.has_costs:
        admitted = _stored_case(run, RunFile.Part.ADMITTED, *_WITHOUT_OFFERS, inputs.NATIONAL, inputs.OFFERS)
        records.keep(record, costs_from_results(declared, admitted, run.summary["periods"], run.table), "has_costs")
    if not record.has_carn:
        tables = indicative.no_carn()
        if periods := indicative.periods_at_risk(declared):
            tables = indicative.indicative_carn(_admitted(run), declared.declarations, periods, progress)
        records.keep(record, tables, "has_carn")
    return record


def _stored_case(run: Run, part: str, *schemas: Schema) -> DayCase:
    """Some tables of a run's case. Most days need no more, and these are read much faster than the whole."""
    tables: dict[str, Any] = {schema.name: run.table(schema, part) for schema in schemas}
    return DayCase(run.date, RULE_SETS[run.rules], **tables)


def _admitted(run: Run) -> DayCase:
    """The whole admitted case, read as the release that published it did."""
    made_by = json.loads(run.stored(RunFile.Part.RESULTS)[RECORD_FILE].read())["versions"]["istmo"]
    with as_first_release(made_by == "0.1.0"):
        return run.case()
