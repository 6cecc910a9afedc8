"""Makes a solved run the day's next version."""

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import MarketDay, Run
from portal.days.signals import run_published
from portal.problems import Problem, Refused
from portal.submissions.cases import Inputs
from portal.tables.case import DayCase
from portal.text import Text
from portal.web.locks import exclusively
from settlement.daily.flags import flags_of
from settlement.daily.jobs import STILL_OPEN
from settlement.daily.solutions import solved_run

LONGEST_REASON = 1000

_UNSOLVED = Text(
    "Only a run that passed its checks can be published.", "Solo se publica una corrida que pasó sus verificaciones."
)
_OVERTAKEN = Text(
    "Another version of this day was published after this run began. Run the day again.",
    "Se publicó otra versión de este día después de iniciar esta corrida. Ejecute el día de nuevo.",
)
_STALE = Text(
    "A submission or a registry changed after this run began. Run the day again.",
    "Un envío o un registro cambió después de iniciar esta corrida. Ejecute el día de nuevo.",
)
_FLAGGED = Text(
    "The run has open flags. Have them cleared, or give a reason for publishing it anyway. {causes}",
    "La corrida tiene alertas abiertas. Resuélvalas o indique un motivo para publicarla de todos modos. {causes}",
)
_OVERRIDDEN = Text(
    "{day:%d/%m/%Y} was published with open flags. Reason: {reason} Flags: {causes}",
    "El {day:%d/%m/%Y} se publicó con alertas abiertas. Motivo: {reason} Alertas: {causes}",
)
_PUBLISHED = Text(
    "Version {version} of {day:%d/%m/%Y} was published.", "Se publicó la versión {version} del {day:%d/%m/%Y}."
)


def publish(run: Run, user: User, reason: str = "") -> Run:
    """Make a solved run the day's current version and post it, in one transaction.

    It is refused if another version was published, or an input changed, since the run began. With an open flag it takes
    a reason. Publishing again changes nothing, so a request can be retried.
    """
    with exclusively(f"day:{run.date}"):
        run = Run.objects.get(pk=run.pk)
        if run.state == Run.State.PUBLISHED:
            return run
        if run.state != Run.State.SOLVED:
            raise Refused(_UNSOLVED)
        current = Run.objects.current().filter(date=run.date)
        if current.first() != run.previous:
            raise Refused(_OVERTAKEN)
        _require_fresh(run)
        if flags := [flag.problem for flag in flags_of(run)]:
            _answer_for(run, flags, reason.strip(), user)
        current.update(is_current=False)
        run.version = ((run.previous and run.previous.version) or 0) + 1
        run.state, run.is_current, run.published_at, run.published_by = Run.State.PUBLISHED, True, clock.now(), user
        run.save()
        audit(user, "run.published", _PUBLISHED.format(version=run.version, day=run.date))
        run_published.send(Run, run=run, user=user)
    return run


def _answer_for(run: Run, flags: list[Problem], reason: str, user: User) -> None:
    """Keep EOR's reason for publishing over the flags, or refuse if it gave none."""
    causes = Text(*(" ".join(texts) for texts in zip(*(flag.cause for flag in flags), strict=True)))
    if not reason:
        raise Refused(_FLAGGED.format(causes=causes))
    run.publication_reason, run.published_flags = reason, [flag.as_json() for flag in flags]
    audit(user, "run.flags_overridden", _OVERRIDDEN.format(day=run.date, reason=reason, causes=causes))


def _require_fresh(run: Run) -> None:
    """A run made from submissions must have been made from those that count now."""
    if "digest" in run.sources:
        if MarketDay.of(run.date).is_open:
            raise Refused(STILL_OPEN.format(day=run.date))
        if reason := staleness(run):
            raise Refused(reason)


def staleness(run: Run) -> Text | None:
    """Why a solved run is out of date, if what counts for its day has changed since it began."""
    is_checked = run.state == Run.State.SOLVED and "digest" in run.sources
    return _STALE if is_checked and Inputs.of(run.date).digest != run.sources["digest"] else None


def publish_case(case: DayCase, user: User, reason: str = "", despite: str = "") -> Run:
    """Run a ready-made case and publish it, with no submissions.

    `reason` is that of a redispatch, and `despite` the reason for publishing over a flag.
    """
    return publish(solved_run(case, user, reason), user, despite)
