"""The package of each published run."""

import threading

from portal.days.models import Run
from portal.jobs.files import store
from portal.jobs.models import StoredFile
from portal.tables.day import INPUTS
from reports.eor_packages.calc.writer import write_package
from reports.eor_packages.models import RunPackage
from settlement.daily.calc.reports import ReportedDay
from settlement.statements.daily_reports import metering_points

_writing = threading.Lock()
"""However many ask at once, a process writes one package at a time, and each only once."""


def admitted_day(run: Run) -> ReportedDay:
    """A run's public tables, for its package: nothing that was refused, and no guarantee."""
    return ReportedDay(
        run.date,
        lambda schema: run.table(schema, "admitted" if schema in INPUTS else "results"),
        None,
        metering_points(run),
    )


def package_of(run: Run) -> StoredFile:
    """A published run's package, which is written on the first request and then kept."""
    kept = RunPackage.objects.filter(run=run).select_related("file")
    if not kept.exists():
        with _writing:
            if not kept.exists():
                name, content = write_package(admitted_day(run), run.version or 1)
                RunPackage.objects.get_or_create(run=run, defaults={"file": store(content, name)})
    return kept.get().file
