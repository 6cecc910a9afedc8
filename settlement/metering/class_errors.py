"""A point's theoretical class error: how far its measurement may be out before money is adjusted (annex E, 5.1.1)."""

from collections.abc import Sequence
from datetime import date

from portal import clock
from portal.accounts.models import User
from portal.filings import dockets
from portal.filings.attachments import attach
from portal.problems import Refused
from portal.steps.attachments import Upload
from portal.text import Text
from portal.web.locks import exclusively
from settlement.metering import failures
from settlement.metering.models import CalculationReport, Failure, Point

_RECORDED = Text(
    "Calculation report {reference}: a theoretical class error of {percent:g} % from {since:%d/%m/%Y}.",
    "Memoria de cálculo {reference}: error teórico de clase de {percent:g} % desde el {since:%d/%m/%Y}.",
)
_NOT_YET = Text(
    "The date is in the future. Record the report once it applies.",
    "La fecha está en el futuro. Registre la memoria cuando ya rija.",
)
_POSTED = Text(
    "The audit of {day:%d/%m/%Y} would be within this error, and an amount is posted for it. "
    "Post an amount of zero for it first, or give a later date.",
    "La auditoría del {day:%d/%m/%Y} quedaría dentro de este error y tiene un monto asentado. "
    "Asiente primero un monto de cero o indique una fecha posterior.",
)


def record_report(
    point: Point,
    *,
    user: User,
    since: date,
    class_error_percent: float,
    reference: str,
    attachments: Sequence[Upload] = (),
) -> Point:
    """Keeps the figure of the point's calculation report, and judges again the audits that it covers."""
    if since > clock.today():
        raise Refused(_NOT_YET)
    with exclusively("metering"):
        CalculationReport.objects.create(
            point=point, since=since, class_error_percent=class_error_percent, reference=reference
        )
        text = _RECORDED.format(reference=reference, percent=class_error_percent, since=since)
        dockets.record(point.docket, user, "simec.class_error", text, tell=[point.area])
        attach(point.docket, attachments, user)
        for audit in point.audits.filter(day__gte=since):
            if report := point.report_on(audit.day):
                was_due, audit.class_error_percent = audit.is_adjustable, report.class_error_percent
                audit.save(update_fields=["class_error_percent"])
                failure = Failure.objects.filter(audit=audit).first()
                if failure and audit.is_adjustable != was_due:
                    posted = failure.corrections.first()
                    if was_due and posted and posted.amount_cents:
                        raise Refused(_POSTED.format(day=audit.day))
                    failures.judge_again(failure, user)
    return point
