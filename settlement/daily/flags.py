"""The flags of a run: doubts about its inputs, over which EOR can publish only by giving a reason."""

import re
from collections import Counter

from django.core.cache import cache

from portal.accounts.models import User
from portal.days.models import Run
from portal.problems import Problem
from portal.submissions.day_flags import Flag, open_flags
from settlement.charges.calc.overloads import overloads


def overloads_of(run: Run) -> list[Problem]:
    """The limits that the run's national schedules pass by far.

    A run of release 0.1.0 did not keep them, so they are found from its case.
    """
    summary = run.summary
    if "overloads" in summary or not summary.get("warnings"):
        return [Problem.from_json(problem) for problem in summary.get("overloads", ())]
    return cache.get_or_set(f"overloads:{run.pk}", lambda: overloads(run.case(), summary["periods"])) or []


def flags_of(run: Run) -> list[Flag]:
    """A run's flags: those open now if it is under review, or those that were open when it was published."""
    if run.state == Run.State.PUBLISHED:
        return [Flag(problem) for problem in [*map(Problem.from_json, run.published_flags)] or overloads_of(run)]
    if run.state == Run.State.SOLVING:
        return []
    from_files = open_flags(run.date, run.sources["submissions"]) if "digest" in run.sources else []
    return [*map(Flag, overloads_of(run)), *from_files]


def with_details(flags: list[Flag], user: User) -> list[tuple[Flag, tuple[Problem, ...]]]:
    """Each flag, with the details of it that this user may see."""
    return [(flag, flag.details_for(user)) for flag in flags]


def by_importance(warnings: list[dict[str, str]]) -> list[dict[str, str]]:
    """A run's warnings with the first of each sort on top, so that a hundred of one sort hide no other."""
    seen: Counter[tuple[str, ...]] = Counter()

    def turn(warning: dict[str, str]) -> int:
        sort = tuple(re.findall(r"\b[a-z]+\b", warning["en"])[:5])
        seen[sort] += 1
        return seen[sort]

    return sorted(warnings, key=turn)
