"""Clears and settles a run's case with the code of `istmo day`, and keeps every file."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.days.models import Run, RunFile
from portal.jobs.files import store
from portal.progress import Progress, silent
from portal.tables.case import DayCase
from settlement.daily.solved import Solved, solve_case


def solve(run: Run, case: DayCase, sources: Mapping[str, Any], progress: Progress = silent) -> None:
    """Raises `BadInput` or `RunFailed`, and then stores nothing. Of two attempts, the first to end counts."""
    _keep(run, solve_case(case, progress), sources)


def solved_run(case: DayCase, user: User, reason: str = "") -> Run:
    """A run of a ready-made case, which comes from no submissions, to be published in its turn."""
    return run_of(solve_case(case), user, reason)


def run_of(solved: Solved, user: User, reason: str = "") -> Run:
    previous = Run.objects.current().filter(date=solved.day).first()
    run = Run.objects.create(date=solved.day, created_by=user, previous=previous, reason=reason)
    _keep(run, solved, {})
    return run


def _keep(run: Run, solved: Solved, sources: Mapping[str, Any]) -> None:
    files = [
        RunFile(run=run, part=RunFile.Part(part), file=store(content, name))
        for part, contents in solved.files.items()
        for name, content in contents.items()
    ]
    changes = {"state": Run.State.SOLVED, "rules": solved.rules, "sources": sources, "summary": solved.summary}
    with transaction.atomic():
        if Run.objects.filter(pk=run.pk, state=Run.State.SOLVING).update(**changes):
            RunFile.objects.bulk_create(files)
    run.refresh_from_db()
