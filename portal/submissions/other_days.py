"""A file with several dates that was sent for other days than those."""

from datetime import date

from portal.problems import Problem
from portal.submissions.models import Submission
from portal.text import Text

_SEVERAL = Text(
    "The file has {count} dates, from {first:%d/%m/%Y} to {last:%d/%m/%Y}, which are not the days it was sent for.",
    "El archivo tiene {count} fechas, del {first:%d/%m/%Y} al {last:%d/%m/%Y}, que no son los días para los que se "
    "envió.",
)
_SEND_BY_DATES = Text(
    "Correct its dates, or send it under «Several days» and leave the days blank.",
    "Corrija sus fechas, o envíelo en «Varios días» sin indicar los días.",
)


def other_days(stated: set[date], name: str) -> Problem:
    return Problem(_SEVERAL.format(count=len(stated), first=min(stated), last=max(stated)), _SEND_BY_DATES, name)


def has_other_days(receipt: Submission) -> bool:
    """Whether that is why a receipt was rejected."""
    return [problem["remedy"] for problem in receipt.problems] == [_SEND_BY_DATES.as_json()]


def was_sent_for_its_days(receipt: Submission) -> bool:
    """Whether such a file has since been accepted for its own dates, which leaves nothing to mend."""
    later = Submission.objects.filter(organisation=receipt.organisation_id, kind=receipt.kind, pk__gt=receipt.pk)
    accepted = later.filter(state=Submission.State.ACCEPTED)
    return has_other_days(receipt) and accepted.filter(original__sha256=receipt.original.sha256).exists()
