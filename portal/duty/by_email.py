"""EOR enters a file that reached it by e-mail, as if its sender had uploaded it at the time of the message."""

import hashlib
from datetime import date, datetime, timedelta
from typing import Any

from portal import clock
from portal.accounts.models import Role, User, Users
from portal.days.models import Run
from portal.market import MARKET_TIME
from portal.notices.delivery import notify
from portal.problems import Problem, Refused, refuse_if_any
from portal.submissions.intake import submit
from portal.submissions.models import KINDS_OF, Submission, SubmissionKind
from portal.submissions.receipts import counts
from portal.text import Text

OLDEST = timedelta(days=7)
"""An older time is taken for a slip in the date, which would otherwise put a late file before the gate."""

_FUTURE = Text("That time has not come yet.", "Esa hora aún no llega.")
_OLD = Text("That is more than {days} days ago.", "Eso fue hace más de {days} días.")
_WHEN = Text(
    "Give the time at which EOR's mail server received the message, in UTC−6. It is now {now:%d/%m/%Y %H:%M}.",
    "Indique cuándo recibió el mensaje el servidor de correo del EOR, en UTC−6. Ahora es {now:%d/%m/%Y %H:%M}.",
)
_NOT_ITS_KIND = Text("{sender} does not file this kind of content.", "{sender} no presenta este tipo de contenido.")
_OTHER_SENDER = Text("Choose another content, or another sender.", "Elija otro contenido u otro remitente.")
_PUBLISHED = Text(
    "{day:%d/%m/%Y} was published after that time, without this file. Reopen its gate, have the file sent again, and "
    "run a redispatch.",
    "El {day:%d/%m/%Y} se publicó después de esa hora, sin este archivo. Reabra su recepción, pida el archivo de nuevo "
    "y ejecute un redespacho.",
)
_ENTERED = Text(
    "EOR entered «{name}» for {day:%d/%m/%Y} on behalf of {sender}, as received by e-mail on {at:%d/%m/%Y %H:%M:%S} "
    "(UTC−6). {outcome} Check receipt {number}, and tell EOR at once if you did not send it.",
    "El EOR ingresó «{name}» para el {day:%d/%m/%Y} en nombre de {sender}, como recibido por correo el "
    "{at:%d/%m/%Y %H:%M:%S} (UTC−6). {outcome} Revise el acuse {number} y avise de inmediato al EOR si no lo envió.",
)
_COUNTS = Text("It counts.", "Cuenta para el día.")
_DOUBTFUL = Text("It counts, with a flag to be confirmed.", "Cuenta para el día, con una alerta por confirmar.")
_REPLACED = Text("It does not count, since a later file does.", "No cuenta, pues cuenta un archivo posterior.")
_TURNED_DOWN: dict[str, Text] = {
    Submission.State.REJECTED: Text("It has errors, and does not count.", "Tiene errores y no cuenta."),
    Submission.State.LATE: Text("It came after the gate, and does not count.", "Llegó después del cierre y no cuenta."),
}


def senders() -> Users:
    """The people for whom EOR may enter a file."""
    people = User.objects.filter(is_active=True, organisation__role__in=[Role.AGENT, Role.OSOM])
    return people.select_related("organisation").order_by("organisation__code", "username")


def enter(
    day: date, sender: User, kind: str, received_at: datetime, note: str, content: bytes, name: str, user: User
) -> Submission:
    """Check and record the file as the sender's, tell the sender's organisation, and return the receipt.

    The stated time decides whether it met the gate and which file counts. Entering an accepted file again, with the
    same time, gives the first receipt.
    """
    refuse_if_any(_problems(sender, kind, received_at))
    same = Submission.objects.filter(day=day, kind=kind, organisation=sender.organisation, received_at=received_at)
    same = same.filter(state=Submission.State.ACCEPTED, original__sha256=hashlib.sha256(content).hexdigest())
    if not (receipt := same.exclude(entered_by=None).first()):
        if Run.objects.published().filter(date=day, published_at__gt=received_at).exists():
            raise Refused(_PUBLISHED.format(day=day))
        entry: dict[str, Any] = {"entered_by": user, "entered_at": clock.now(), "entry_note": note}
        receipt = submit(sender, day, kind, content, name, received_at=received_at, **entry)
        if receipt.summary and not counts(receipt):
            # It was compared with a file that is later than itself, and so changes nothing.
            receipt.summary |= {"changes": [], "withdraws": []}
            receipt.save(update_fields=["summary"])
    text = _ENTERED.format(
        name=receipt.original.name,
        day=day,
        sender=sender,
        at=received_at.astimezone(MARKET_TIME),
        outcome=outcome(receipt),
        number=receipt.pk,
    )
    notify([sender.organisation], f"entered:{receipt.pk}", text, receipt.get_absolute_url())
    return receipt


def outcome(receipt: Submission) -> Text:
    """Whether the file counts, in a sentence."""
    if receipt.state in _TURNED_DOWN:
        return _TURNED_DOWN[receipt.state]
    return _REPLACED if not counts(receipt) else _DOUBTFUL if receipt.is_doubtful else _COUNTS


def _problems(sender: User, kind: str, received_at: datetime) -> list[Problem]:
    now, problems = clock.now().astimezone(MARKET_TIME), []
    if not now - OLDEST <= received_at <= now:
        cause = _FUTURE if received_at > now else _OLD.format(days=OLDEST.days)
        problems.append(Problem(cause, _WHEN.format(now=now), column="received_at"))
    if SubmissionKind(kind) not in KINDS_OF[sender.role]:
        problems.append(Problem(_NOT_ITS_KIND.format(sender=sender.organisation.code), _OTHER_SENDER, column="kind"))
    return problems
