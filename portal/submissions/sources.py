"""Traces a run's figures back to the uploaded files that they came from."""

from typing import Any

from portal.days.models import Run
from portal.submissions.models import Submission, SubmissionKind


def submissions_behind(run: Run, user: Any, contract: str = "", agent: str = "") -> list[Submission]:
    """The files that declared a contract, or held an agent's offers, among those that the user may open."""
    if not user.is_authenticated:
        return []
    files = Submission.objects.visible_to(user).filter(pk__in=run.sources.get("submissions", []))
    files = files.select_related("organisation", "original")
    found = list(files.filter(declared__contract=contract).distinct()) if contract else []
    found += [file for file in files.filter(kind=SubmissionKind.OFFERS) if agent in file.agents] if agent else []
    return [file for file in found if file.may_open(user)]
