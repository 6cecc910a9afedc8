"""A statement as an Excel workbook. A long one is made by a job, and kept."""

import pandas as pd
from django.conf import settings
from django.db.models import Sum
from django.utils import translation

from portal.accounts.models import User
from portal.days.models import RunFile
from portal.jobs.files import store
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.progress import Progress, share_of, silent
from portal.tables.excel import ExcelWriter
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.language import language, say
from settlement.statements import annexes, layouts
from settlement.statements.models import Statement, Workbook
from settlement.statements.parts import Part
from settlement.statements.pdf import HEADING, INVENTED, SIGNS
from settlement.statements.sections import StatementTable, sections

QUICK_BYTES = 1_000_000
"""If the month's `charges.csv` files add up to more than this, a background job makes the workbook."""

_WRITING = Text("Writing the workbook", "Escribiendo el libro de Excel")
_JOB = Text("{title} in Excel: {name}", "{title} en Excel: {name}")


def build(part: Part, progress: Progress = silent) -> bytes:
    shown = sections(part)
    notes = {section.schema.name: f" {say(section.note)}" for section in shown if section.note}
    sheets = [(section.schema, _with_footing(section)) for section in shown]
    sheets.append((layouts.LINES, annexes.line_table(part)))
    sheets += [*annexes.hourly_sheets(part, share_of(progress, 0, 0.5)), *annexes.carn_sheets(part)]
    progress(0.5, _WRITING)
    writer, heading = ExcelWriter(language()), f"{say(HEADING)} · {say(INVENTED)}" if settings.DEMO else HEADING
    for schema, frame in sheets:
        writer.add_table(schema, frame, [heading, part.title, part.name, say(SIGNS) + notes.get(schema.name, "")])
    return writer.close()


def _with_footing(section: StatementTable) -> pd.DataFrame:
    if not section.footing:
        return section.frame
    whole = {column.field: "Int64" for column in section.schema.columns if column.kind in (Kind.MW, Kind.PRICE)}
    footing = pd.DataFrame([{section.schema.fields[0]: say(section.footing)} | section.sums()])
    return pd.concat([section.frame.astype(whole), footing], ignore_index=True)


def workbook_or_job(part: Part, user: User, next_url: str) -> bytes | Job:
    """The workbook, if it is already kept or is quick to make. Otherwise the job that is making it."""
    key = {"statement_id": part.statement.pk, "area": part.area, "agent": part.agent, "language": language()}
    if kept := Workbook.objects.filter(**key).first():
        return kept.file.read()
    charges = RunFile.objects.filter(run__in=part.statement.postings.values("run"), file__name="charges.csv")
    if (charges.aggregate(size=Sum("file__size"))["size"] or 0) <= QUICK_BYTES:
        return build(part)
    handler = f"{__name__}.{make_workbook.__name__}"
    waiting = Job.objects.visible_to(user).filter(handler=handler, state__in=(Job.State.QUEUED, Job.State.RUNNING))
    title = _JOB.format(title=part.title, name=part.name)
    same = (job for job in waiting if job.arguments == key)
    return next(same, None) or enqueue(handler, title=title, user=user, next_url=next_url, **key)


def make_workbook(progress: Progress, *, statement_id: int, area: str, agent: str, language: str) -> None:
    part = Part(Statement.objects.get(pk=statement_id), area, agent)
    with translation.override(language):
        file = store(build(part, progress), f"{part.file_stem}.xlsx")
    Workbook.objects.get_or_create(
        statement=part.statement, area=area, agent=agent, language=language, defaults={"file": file}
    )
