"""Clears and settles a run's case with the code of `istmo day`, and keeps every file."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.days.models import Run, RunFile
from portal.jobs.files import scratch_case, store
from portal.progress import Progress, silent
from portal.tables.case import DayCase
from portal.tables.folder import day_case_files
from settlement.daily.run import DayResults, run_folder
from settlement.daily.tables import CONCEPTS


def solve(run: Run, case: DayCase, sources: Mapping[str, Any], progress: Progress = silent) -> None:
    """Raises `BadInput` or `RunFailed`, and then stores nothing. Of two attempts, the first to end counts."""
    inputs = day_case_files(case)
    with scratch_case(inputs) as (folder, out):
        results = run_folder(folder, out, progress)
        outputs = {path.name: path.read_bytes() for path in sorted(out.iterdir())}
    parts = {
        RunFile.Part.CASE: inputs,
        RunFile.Part.ADMITTED: day_case_files(results.predispatch.admitted),
        RunFile.Part.RESULTS: outputs,
    }
    files = [
        RunFile(run=run, part=part, file=store(content, name))
        for part, contents in parts.items()
        for name, content in contents.items()
    ]
    solved = {"state": Run.State.SOLVED, "rules": case.rules.name, "sources": sources, "summary": _summary(results)}
    with transaction.atomic():
        if Run.objects.filter(pk=run.pk, state=Run.State.SOLVING).update(**solved):
            RunFile.objects.bulk_create(files)
    run.refresh_from_db()


def solved_run(case: DayCase, user: User, reason: str = "") -> Run:
    """A run of a ready-made case, which comes from no submissions, to be published in its turn."""
    previous = Run.objects.current().filter(date=case.date).first()
    run = Run.objects.create(date=case.date, created_by=user, previous=previous, reason=reason)
    solve(run, case, {})
    return run


def _summary(results: DayResults) -> dict[str, Any]:
    cleared, totals = results.predispatch, results.charges.groupby("concept")["amount_cents"].sum()
    return {
        "periods": sorted(map(int, cleared.periods)),
        "amounts_cents": {concept: int(totals.get(concept, 0)) for concept in CONCEPTS},
        "net_cvt_cents": int(results.cvt["net_cents"].sum()),
        "carn_cents": int(results.carn["amount_cents"].sum()),
        "reduced_contracts": int(cleared.reductions["contract"].nunique()),
        "invalidated": len(cleared.invalidated),
        "shortfall_kw": int(cleared.shortfalls["kw"].sum()),
        "warnings": [warning.as_json() for warning in results.warnings],
        "checks": list(results.checks),
    }
