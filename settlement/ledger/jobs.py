"""The full recheck of the books as a background job, since it reads every line and every day's results."""

from django.urls import reverse

from portal.accounts.models import User
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.problems import RunFailed
from portal.progress import Progress, share_of
from portal.text import Text
from settlement.ledger import verify

_HANDLER = f"{__name__}.run_recheck"
_TITLE = Text("Full recheck of the books", "Verificación completa de las cuentas")
_POSTINGS = Text("Checking the postings and the statements", "Verificando los asientos y los DTER")


def last_recheck(user: User) -> Job | None:
    """The latest of the user's organisation."""
    return Job.objects.visible_to(user).filter(handler=_HANDLER).first()


def start_recheck(*, user: User) -> Job:
    """Start one, unless the organisation has one under way."""
    if (job := last_recheck(user)) and job.is_active:
        return job
    return enqueue(_HANDLER, title=_TITLE, user=user, next_url=reverse("ledger:recheck"))


def run_recheck(progress: Progress) -> None:
    """The job. It fails with whatever it finds."""
    progress(0, _POSTINGS)
    if found := verify.faults() + verify.omissions(share_of(progress, 0.3, 1)):
        raise RunFailed(found)
