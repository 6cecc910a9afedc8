"""What EOR must answer for before it publishes a run."""

from django.core.cache import cache

from portal.days.models import Run
from portal.problems import Problem
from portal.submissions.day_flags import Flag, open_flags
from settlement.daily.overloads import overloads


def overloads_of(run: Run) -> list[Problem]:
    """A run of release 0.1.0 did not keep them, so they are found from its case."""
    summary = run.summary
    if "overloads" in summary or not summary.get("warnings"):
        return [Problem.from_json(problem) for problem in summary.get("overloads", ())]
    return cache.get_or_set(f"overloads:{run.pk}", lambda: overloads(run.case(), summary["periods"])) or []


def flags_of(run: Run) -> list[Flag]:
    """Those open now, for a run under review. For a published one, those that were open then."""
    if run.state == Run.State.PUBLISHED:
        return [Flag(problem) for problem in [*map(Problem.from_json, run.published_flags)] or overloads_of(run)]
    if run.state == Run.State.SOLVING:
        return []
    from_files = open_flags(run.date, run.sources["submissions"]) if "digest" in run.sources else []
    return [*map(Flag, overloads_of(run)), *from_files]
