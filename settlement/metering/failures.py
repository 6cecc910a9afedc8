"""Meters that fail or fail an audit, their repair, and when that is a measurement error (annex E, 5 and 6)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import Q, QuerySet

from portal import clock
from portal.accounts.models import User
from portal.filings import deadlines, dockets
from portal.filings.attachments import attach
from portal.filings.models import Deadline
from portal.filings.parties import CRIE, EOR
from portal.market import MARKET_TIME, day_of, period_start
from portal.problems import Refused
from portal.steps.attachments import Upload
from portal.text import Text
from portal.web.locks import exclusively
from settlement.metering import register
from settlement.metering.calc import rules
from settlement.metering.models import CAUSES, FAILING, Audit, Failure, Point
from settlement.metering.months import check_returns
from settlement.metering.uploads import values_changed

_TITLE = Text("Metering failure {pk} at {code}", "Falla de medición {pk} en {code}")
_FAILED = Text(
    "{cause}. Meter: {meter}. Since {at:%d/%m/%Y %H:%M}.", "{cause}. Medidor: {meter}. Desde el {at:%d/%m/%Y %H:%M}."
)
_REPAIR = Text("Restore the meter", "Rehabilitar el medidor")
_REPAIRED = Text("Restored at {at:%d/%m/%Y %H:%M}.", "Rehabilitado el {at:%d/%m/%Y %H:%M}.")
_IS_ERROR = Text("It is a measurement error from its start.", "Es un error de medición desde su inicio.")
_WITHIN = Text(
    "The error of {error:+g} % is within the point's theoretical class error of {limit:g} %, so the energy measured "
    "is not adjusted (annex E, 5.1.1).",
    "El error de {error:+g} % está dentro del error teórico de clase del punto, de {limit:g} %, por lo que no se "
    "ajusta la energía medida (anexo E, 5.1.1).",
)
_VALUE = Text("Value the measurement error", "Valorizar el error de medición")
_AUDITED = Text(
    "Audit of {day:%d/%m/%Y}. Meter: {meter}. Error: {error:+g} %.",
    "Auditoría del {day:%d/%m/%Y}. Medidor: {meter}. Error: {error:+g} %.",
)
_NOT_YET = Text("The date is in the future.", "La fecha está en el futuro.")
_TOO_OLD = Text(
    "Official values are corrected two months back at most: to {limit:%d/%m/%Y}.",
    "Los valores oficiales se corrigen hasta dos meses atrás: desde el {limit:%d/%m/%Y}.",
)
_ALREADY = Text("A failure of this meter is already on record then.", "Ya consta una falla de este medidor entonces.")
_NOT_YOURS = Text("The meter is another operator's.", "El medidor es de otro operador.")
_CLOSED = Text("The meter has already been restored.", "El medidor ya fue rehabilitado.")
_BEFORE = Text("The repair cannot come before the failure.", "La reparación no puede ser anterior a la falla.")
_NEEDS_AUDIT = Text(
    "A rejected meter needs an audit that it passes, and a disabled point a certified intervention.",
    "Un medidor rechazado debe superar una auditoría; un punto inhabilitado requiere una intervención certificada.",
)
_NO_METER = Text("The point has no such meter on record.", "El punto no tiene registrado ese medidor.")
_LATER_AUDIT = Text("The meter has a later audit on record.", "El medidor ya tiene una auditoría posterior.")


def report(point: Point, *, user: User, meter: str, started_at: datetime) -> Failure:
    """Record that a meter, or both, is unavailable."""
    _require_recent(started_at)
    with exclusively("metering"):
        if _running(point, started_at).filter(meter__in=[meter, "both"], cause="unavailable").exists():
            raise Refused(_ALREADY)
        return open_failure(point, meter, "unavailable", started_at, user)


def open_failure(point: Point, meter: str, cause: str, at: datetime, user: User, audit: Audit | None = None) -> Failure:
    """Record a failure, which takes the meter's readings out of the official values.

    Only the main meter's repair has a deadline. The failure is a measurement error at once, unless the other meter is
    sound and this one is only unavailable, or out by no more than the point's theoretical class error.
    """
    is_total = meter == "both" or _running(point, at).exclude(meter=meter).exists()
    docket = dockets.open_docket([point.area, EOR])
    failure = Failure.objects.create(point=point, meter=meter, cause=cause, started_at=at, audit=audit, docket=docket)
    dockets.name(docket, _TITLE.format(pk=failure.pk, code=point.code), failure.get_absolute_url())
    dockets.admit(docket, [CRIE], dockets.READER)
    text = _FAILED.format(cause=CAUSES[cause], meter=FAILING[meter], at=at.astimezone(MARKET_TIME))
    dockets.record(docket, user, "meter.failed", text, tell=[point.area, EOR])
    days = rules.REPAIR_WORKING_DAYS if meter == "main" else None
    deadlines.set_deadline(docket, "repair", point.area, _REPAIR, working_days=days, after=day_of(at))
    if is_total or (audit.is_adjustable if audit else cause != "unavailable"):
        _flag(failure)
    elif audit:
        dockets.record(docket, None, "meter.within", within_class_error(audit))
    _announce(point, at)
    return failure


def repair(failure: Failure, *, user: User, repaired_at: datetime) -> Failure:
    """Record that an unavailable meter is back. A failure of another cause ends by an audit or an intervention."""
    if failure.docket.level_of(user) < dockets.AUTHOR:
        raise Refused(_NOT_YOURS)
    if failure.cause != "unavailable":
        raise Refused(_NEEDS_AUDIT)
    if repaired_at < failure.started_at:
        raise Refused(_BEFORE)
    _require_recent(repaired_at)
    with exclusively("metering"):
        close_failure(failure, repaired_at, user)
    return failure


def close_failure(failure: Failure, at: datetime, user: User) -> None:
    """End a failure, so that the meter is official again. A late repair makes it a measurement error (5.2.1)."""
    at = max(at, failure.started_at)
    if not Failure.objects.filter(pk=failure.pk, repaired_at=None).update(repaired_at=at):
        raise Refused(_CLOSED)
    failure.refresh_from_db()
    text = _REPAIRED.format(at=at.astimezone(MARKET_TIME))
    dockets.record(failure.docket, user, "meter.repaired", text, tell=[failure.point.area, EOR])
    met = deadlines.meet(failure.docket, "repair", day_of(at))
    if met and met.days_late:
        _flag(failure)
    _announce(failure.point, at)


def record_audit(
    point: Point,
    *,
    user: User,
    meter: str,
    day: date,
    auditor: str,
    error_percent: float,
    clock_offset_s: float | None = None,
    attachments: Sequence[Upload] = (),
) -> Audit:
    """Record the error that an audit found in a meter. It also counts as the meter's review.

    From the audit's day on, a meter outside its class is not official (6.3), until it passes another.
    """
    _require_recent(period_start(day, 0))
    with exclusively("metering"):
        piece = next((piece for piece in point.installed if piece.role == meter), None)
        if piece is None:
            raise Refused(_NO_METER)
        if point.audits.filter(meter=meter, day__gt=day).exists():
            raise Refused(_LATER_AUDIT)
        found = {"meter": meter, "day": day, "error_percent": error_percent, "clock_offset_s": clock_offset_s}
        threshold = point.class_error_on(day)
        audit = Audit.objects.create(point=point, auditor=auditor, class_error_percent=threshold, **found)
        text = _AUDITED.format(day=day, meter=FAILING[meter], error=error_percent)
        dockets.record(point.docket, user, "meter.audited", text, tell=[point.area])
        attach(point.docket, attachments, user)
        offset = piece.clock_offset_s if clock_offset_s is None else clock_offset_s
        reviewed = {"reviewed_on": max(day, piece.reviewed_on or day), "clock_offset_s": offset}
        register.install(point, register.values_of(piece) | reviewed, user)
        rejected = point.failures.filter(meter=meter, cause="inaccurate", repaired_at=None).first()
        if rejected and audit.passed:
            close_failure(rejected, end_of(day), user)
        elif not rejected and not audit.passed:
            open_failure(point, meter, "inaccurate", period_start(day, 0), user, audit)
    return audit


def within_class_error(audit: Audit) -> Text:
    return _WITHIN.format(error=audit.error_percent, limit=audit.class_error_percent)


def judge_again(failure: Failure, user: User) -> None:
    """Decide again whether a failure is a measurement error, after its point's theoretical class error changed.

    It stays one if both meters were out, or if its repair is late (5.2).
    """
    assert failure.audit
    if failure.audit.is_adjustable:
        _flag(failure)
        return
    dockets.record(failure.docket, user, "meter.within", within_class_error(failure.audit), tell=[failure.point.area])
    others = _running(failure.point, failure.started_at).exclude(meter=failure.meter).filter(pk__lt=failure.pk)
    late = Q(days_late__gt=0) | Q(ended_on=None, due_on__lt=clock.today())
    if not others.exists() and not failure.docket.deadlines.filter(late, step="repair").exists():
        Failure.objects.filter(pk=failure.pk).update(is_error=False)
        deadlines.drop(failure.docket, "value")


def end_of(day: date) -> datetime:
    """When work that is known only by its day counts as finished."""
    return min(clock.now(), period_start(day, 24))


def flag_overdue() -> None:
    """Make a measurement error of each failure whose repair is past its deadline (5.2.1)."""
    overdue = Deadline.objects.open().filter(step="repair", due_on__lt=clock.today()).values("docket")
    for failure in Failure.objects.filter(is_error=False, docket__in=overdue):
        with exclusively("metering"):
            _flag(failure)


def _flag(failure: Failure) -> None:
    """Make a failure a measurement error, and put it in EOR's inbox to be valued."""
    if Failure.objects.filter(pk=failure.pk, is_error=False).update(is_error=True):
        dockets.record(failure.docket, None, "meter.error", _IS_ERROR, tell=[failure.point.area, EOR])
        deadlines.set_deadline(failure.docket, "value", EOR, _VALUE)
    failure.is_error = True


def _running(point: Point, since: datetime) -> QuerySet[Failure]:
    """The point's failures that had not ended by then."""
    return point.failures.filter(Q(repaired_at=None) | Q(repaired_at__gt=since))


def _require_recent(moment: datetime) -> None:
    if moment > clock.now():
        raise Refused(_NOT_YET)
    if day_of(moment) < (limit := rules.earliest_correction(clock.today())):
        raise Refused(_TOO_OLD.format(limit=limit))


def _announce(point: Point, at: datetime) -> None:
    """Tell whatever rests on the point's official values that they may have changed from that moment on."""
    check_returns([point.area])
    values_changed.send(Failure, points=[point], first=day_of(at))
