"""What pages and API routes share: finding the part or the run that a request names, and sending its files."""

from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.models import Job
from portal.web.downloads import attachment
from settlement.daily.calc.reports import REPORTS
from settlement.statements.daily_reports import ALL, daily_report
from settlement.statements.forms import PartForm
from settlement.statements.models import Statement
from settlement.statements.parts import Part
from settlement.statements.pdf import to_pdf
from settlement.statements.workbooks import workbook_or_job


def part_or_404(month: date, query: Any, user: User) -> Part:
    """With no `stage` in the query, the month's latest statement."""
    form = PartForm(query)
    if form.is_valid():
        stage, area, agent = (form.cleaned_data[name] for name in ("stage", "area", "agent"))
        statement = Statement.objects.filter(stage__in=[stage] if stage else Statement.Stage.values).latest_of(month)
        if statement and (part := Part.for_reader(statement, user, area, agent)):
            return part
    raise Http404


def pdf_file(part: Part) -> HttpResponse:
    return attachment(to_pdf(part), f"{part.file_stem}.pdf")


def workbook_file(part: Part, user: User) -> HttpResponse | Job:
    page = reverse("statements:month", args=[part.statement.month]) + part.query(workbook="ready")
    result = workbook_or_job(part, user, page)
    return result if isinstance(result, Job) else attachment(result, f"{part.file_stem}.xlsx")


def report_file(user: User, pk: int, name: str, extension: str) -> HttpResponse:
    if name not in REPORTS and (name, extension) != (ALL, "xlsx"):
        raise Http404
    run = get_object_or_404(Run.objects.published(), pk=pk)
    return attachment(daily_report(run, name, extension, user), f"{name}-{run.date:%Y%m%d}-v{run.version}.{extension}")
