"""One file for several days: those that its own dates name, or every day of a range."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied

from portal import clock
from portal.accounts.models import User
from portal.problems import BadInput, Problem
from portal.submissions import checks
from portal.submissions.intake import submit_days
from portal.submissions.models import KINDS_OF, Submission, SubmissionKind
from portal.tables.day import NATIONAL
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.layouts.limits import read_limits_file
from portal.tables.layouts.outages import read_outages_file
from portal.tables.one_day import only_day
from portal.tables.read import read_table
from portal.tables.read_log import expecting_dates, recording
from portal.text import Text

MOST_DAYS = 31

_LAYOUTS: dict[str, Callable[[bytes, str], Any]] = {
    SubmissionKind.DECLARATIONS: read_declaration_file,
    SubmissionKind.LIMITS: read_limits_file,
    SubmissionKind.OUTAGES: read_outages_file,
}
_TABLES: dict[str, Any] = {SubmissionKind.OFFERS: checks.OFFERS, SubmissionKind.NATIONAL: NATIONAL}

_UNDATED = Text("The file has no dates.", "El archivo no tiene fechas.")
_SAY_DAYS = Text(
    "Give it a column «date» or «fecha», or choose the first and the last day.",
    "Agréguele una columna «fecha» o «date», o elija el primer y el último día.",
)
_HALF_RANGE = Text("Only one end of the range of days was given.", "Solo se indicó un extremo del intervalo de días.")
_BOTH = Text(
    "Give both, or neither if the file has its dates.", "Indique ambos, o ninguno si el archivo trae sus fechas."
)
_BACKWARDS = Text("The last day comes before the first.", "El último día es anterior al primero.")
_NO_SUCH_DAY = Text("{day} is not a day of the market.", "{day} no es un día del mercado.")
_TOO_LONG = Text(
    "From {first:%d/%m/%Y} to {last:%d/%m/%Y} there are more than {most} days.",
    "Del {first:%d/%m/%Y} al {last:%d/%m/%Y} hay más de {most} días.",
)
_CHECK_DAYS = Text("Check the dates, or send it in parts.", "Revise las fechas, o envíelo por partes.")


def send_for_days(
    *,
    user: User,
    kind: str,
    content: bytes,
    name: str,
    first_day: date | None = None,
    last_day: date | None = None,
    retry_key: str = "",
) -> list[Submission]:
    """Receive a file for a range of days or, with none, for its own dates. Each day has its receipt and its gate."""
    if kind not in KINDS_OF[user.role]:
        raise PermissionDenied
    if (first_day is None) != (last_day is None):
        raise BadInput([Problem(_HALF_RANGE, _BOTH)])
    today = clock.today()
    with expecting_dates(span=(today, today + timedelta(2 * MOST_DAYS))):
        days = days_between(first_day, last_day) if first_day and last_day else _days_in(kind, content, name)
        return submit_days(user, days, kind, content, name, retry_key)


def days_between(first: date, last: date, file: str = "") -> list[date]:
    """Both are included. Raises `BadInput` if they are out of order, or too far apart."""
    if not 1990 <= first.year < 2200:
        raise BadInput([Problem(_NO_SUCH_DAY.format(day=first), _CHECK_DAYS, file)])
    if not 0 <= (count := (last - first).days) < MOST_DAYS:
        cause = _BACKWARDS if count < 0 else _TOO_LONG.format(first=first, last=last, most=MOST_DAYS)
        raise BadInput([Problem(cause, _CHECK_DAYS, file)])
    return [first + timedelta(ahead) for ahead in range(count + 1)]


def _days_in(kind: str, content: bytes, name: str) -> list[date]:
    with only_day(None) as days, recording(alone=True):
        if kind in _TABLES:
            read_table(checks.dated(_TABLES[kind]), content, name)
        elif stated := _LAYOUTS[kind](content, name).date:
            days.add(stated)
    if not days:
        raise BadInput([Problem(_UNDATED, _SAY_DAYS, name)])
    days_between(min(days), max(days), name)
    return sorted(days)
