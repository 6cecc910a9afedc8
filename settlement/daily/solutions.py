"""Clears and settles a run's case with the code of `istmo day`, and keeps every file."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.days.models import Run, RunFile
from portal.jobs.files import unsaved
from portal.jobs.models import StoredFile
from portal.problems import RunFailed
from portal.progress import Progress, silent
from portal.tables.case import DayCase
from portal.tables.folder import day_case_files
from portal.web.locks import exclusively
from settlement.daily.calc.solved import Solved, solve_case


def solve(run: Run, case: DayCase, sources: Mapping[str, Any], progress: Progress = silent) -> None:
    """Clear and settle a run's case, and store its files for review. Raises `BadInput` or `RunFailed`.

    If its job runs twice, the first attempt to end counts. If only some periods failed, the others' results are kept
    for EOR, and the run can still never be published.
    """
    try:
        solved = solve_case(case, progress)
    except RunFailed as failure:
        if partial := getattr(failure, "files", None):
            files = _stored(run, {RunFile.Part.PARTIAL: partial, RunFile.Part.CASE: day_case_files(case)})
            with exclusively(f"run:{run.pk}"):
                if not run.files.exists():
                    _save(files)
        raise
    _keep(run, solved, sources)


def solved_run(case: DayCase, user: User, reason: str = "") -> Run:
    """A run of a ready-made case, which comes from no submissions, to be published in its turn."""
    return run_of(solve_case(case), user, reason)


def run_of(solved: Solved, user: User, reason: str = "", submissions: Sequence[int] = ()) -> Run:
    """Store a day that is already solved as a run that waits to be published, with any receipts behind its case."""
    previous = Run.objects.current().filter(date=solved.day).first()
    with transaction.atomic():
        run = Run.objects.create(date=solved.day, created_by=user, previous=previous, reason=reason)
        _keep(run, solved, {"submissions": list(submissions)} if submissions else {})
    return run


def _stored(run: Run, parts: Mapping[str, Mapping[str, bytes]]) -> list[RunFile]:
    return [
        RunFile(run=run, part=RunFile.Part(part), file=unsaved(content, name))
        for part, contents in parts.items()
        for name, content in contents.items()
    ]


def _save(files: list[RunFile]) -> None:
    StoredFile.objects.bulk_create(row.file for row in files)
    RunFile.objects.bulk_create(files)


def _keep(run: Run, solved: Solved, sources: Mapping[str, Any]) -> None:
    files = _stored(run, solved.files)
    changes = {"state": Run.State.SOLVED, "rules": solved.rules, "sources": sources, "summary": solved.summary}
    with transaction.atomic():
        if Run.objects.filter(pk=run.pk, state=Run.State.SOLVING).update(**changes):
            run.files.all().delete()  # Those of an attempt that failed.
            _save(files)
    run.refresh_from_db()
