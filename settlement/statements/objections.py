"""A participant's objection to one line of a preliminary statement, and EOR's answer."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.exact import usd
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from settlement.carn.monthly_bills import BILLING
from settlement.ledger.calc.entries import CGC, PARTICIPANTS, Account, Concept, Entry
from settlement.ledger.corrections import transfer
from settlement.ledger.dues import Due
from settlement.ledger.models import Line, Posting
from settlement.ledger.posting import books, post
from settlement.statements.calc.objections import is_slip, standing
from settlement.statements.models import Objection, Statement

_NOT_UNDER_REVIEW = Text(
    "Only a line of a preliminary statement can be objected to, and only until the final one is issued.",
    "Solo puede objetarse una línea de un DTER preliminar, y solo hasta que se emita el definitivo.",
)
_PENDING = Text("The line already has an unanswered objection.", "La línea ya tiene una objeción sin responder.")
_ANSWERED = Text("The objection has already been answered.", "La objeción ya fue respondida.")
_REJECTED_WITH_MONEY = Text("A rejected objection takes no correction.", "Una objeción rechazada no lleva corrección.")
_ACCRUED = Text(
    "Assigned CARN changes through an exemption, a redispatch or a new import. Leave the correction blank.",
    "El CARN asignado cambia con un eximente, un redespacho o una nueva importación. Deje en blanco la corrección.",
)
_RAISED = Text("Objection {number} to the DTER of {month:%Y-%m}", "Objeción {number} al DTER de {month:%m/%Y}")
_MADE_GOOD = Text(
    "Objection {number} corrected this amount by {whole:,} USD. Its own source now gives {part:,} USD of that, which "
    "must not count twice.",
    "La objeción {number} corrigió este monto en {whole:,} USD. Su propia fuente ya da {part:,} USD de esa corrección, "
    "que no deben contarse dos veces.",
)
_TAKEN_BACK = Text(
    "Objection {number}: {part:,} USD of its correction of {whole:,} are taken back, as the line's own source changed "
    "the same way. If the two had different causes, EOR must post a correction by resolution.",
    "Objeción {number}: se retiran {part:,} USD de su corrección de {whole:,}, pues la fuente de la línea cambió en el "
    "mismo sentido. Si las causas fueron distintas, el EOR debe asentar una corrección por resolución.",
)
_NOT_AS_CLAIMED = Text(
    "The objection asks to change the line by {asked:+,} USD, and the correction is of {given:+,}. Check its sign, "
    "which is negative for a credit, and its size.",
    "La objeción pide cambiar la línea en {asked:+,} USD, y la corrección es de {given:+,}. Revise su signo, que es "
    "negativo para un abono, y su magnitud.",
)
_CARN_BILLS = (Concept.CARN_INSTALMENT, Concept.CARN_CREDIT, Concept.CARN_ADJUSTMENT)
_OUTCOMES = {
    True: Text("Objection {number} was upheld", "La objeción {number} fue aceptada"),
    False: Text("Objection {number} was rejected", "La objeción {number} fue rechazada"),
}


def reviewing(line: Line) -> Statement | None:
    """The statement in which the line can now be objected to. A line of the cash book is in none."""
    review = Statement.objects.under_review()
    is_in_it = review and line.month == review.month and line.posting_id <= review.last_posting
    return review if is_in_it and Line.objects.filter(pk=line.pk).exists() else None


def raise_objection(*, line: Line, grounds: str, claimed_cents: int | None = None, user: User) -> Objection:
    with books():
        if not (statement := reviewing(line)):
            raise Refused(_NOT_UNDER_REVIEW)
        if Objection.objects.unanswered().filter(line=line).exists():
            raise Refused(_PENDING)
        objection = statement.objections.create(line=line, grounds=grounds, claimed_cents=claimed_cents, raised_by=user)
        news = _RAISED.format(number=objection.pk, month=statement.month)
        audit(user, "objection.raised", news)
        notify(
            Organisation.objects.filter(role=Role.EOR), f"objection:{objection.pk}", news, objection.get_absolute_url()
        )
    return objection


def answer_objection(
    objection: Objection,
    *,
    upheld: bool,
    answer: str,
    correction_cents: int | None = None,
    against: Account = CGC,
    user: User,
) -> Objection:
    """Uphold or reject an objection.

    A correction is added to the line's account, and taken from `against`, in the month under review. As far as
    the line's own source is corrected too, before or after, the open month takes the correction back.
    """
    with books():
        objection.refresh_from_db()
        if objection.state != Objection.State.OPEN:
            raise Refused(_ANSWERED)
        if correction_cents and not upheld:
            raise Refused(_REJECTED_WITH_MONEY)
        if correction_cents and objection.claimed_cents is not None:
            asked = objection.claimed_cents - objection.line.amount_cents
            if is_slip(correction_cents, asked):
                raise Refused(_NOT_AS_CLAIMED.format(asked=usd(asked), given=usd(correction_cents)))
        objection.state = Objection.State.UPHELD if upheld else Objection.State.REJECTED
        objection.answer, objection.answered_by, objection.answered_at = answer, user, clock.now()
        objection.correction_cents = correction_cents or 0
        objection.save()
        if correction_cents:
            _post_correction(objection, against, user)
        news = _OUTCOMES[upheld].format(number=objection.pk)
        audit(user, "objection.answered", news)
        notify([objection.raised_by.organisation], f"answer:{objection.pk}", news, objection.get_absolute_url())
    return objection


def _post_correction(objection: Objection, against: Account, user: User) -> None:
    line = objection.line
    if line.kind not in PARTICIPANTS:
        raise Refused(_ACCRUED)
    about = {"day": line.day, "period": line.period, "reference": line.reference}
    why = Text(objection.answer, objection.answer)
    post(
        source=f"objection:{objection.pk}",
        entries=transfer(
            line.account, against, Concept.OBJECTION, objection.correction_cents, explanation=why, **about
        ),
        month=line.month,
        description=_RAISED.format(number=objection.pk, month=line.month),
        url=objection.get_absolute_url(),
        user=user,
        under_review=True,
    )
    for due in corrections_due(Objection.objects.filter(line__kind=line.kind, line__code=line.code)):
        due.post(user)


def on_posting_made(posting: Posting, user: User | None, **signal: Any) -> None:
    """Take back the corrections that a new posting makes good, in the month that carries it, and say so."""
    if posting.source.startswith("objection:") and posting.sequence > 1:
        objection = Objection.objects.get(pk=posting.source.partition(":")[2])
        if news := taken_back(objection):
            readers = Organisation.objects.filter(Q(role=Role.EOR) | Q(pk=objection.raised_by.organisation_id))
            notify(readers, f"taken-back:{posting.pk}", news, objection.get_absolute_url())
    prefix = BILLING if posting.source.startswith(BILLING) else None
    same = Q(line__posting__source__startswith=prefix) if prefix else Q(line__posting__source=posting.source)
    if prefix or posting.sequence > 1:
        for due in corrections_due(Objection.objects.filter(same)):
            due.post(user, not_before=posting.month)


def taken_back_cents(objection: Objection) -> int:
    """How much of its correction no longer stands, with the sign of the line that took it back."""
    later = Line.objects.filter(posting__source=f"objection:{objection.pk}", posting__sequence__gt=1)
    return later.of(objection.line.account).total() if objection.correction_cents else 0


def taken_back(objection: Objection) -> Text | None:
    """What to tell of a correction that no longer stands whole."""
    part, whole = abs(taken_back_cents(objection)), abs(objection.correction_cents)
    return _TAKEN_BACK.format(number=objection.pk, part=usd(part), whole=usd(whole)) if part else None


def corrections_due(objections: QuerySet[Objection]) -> Iterator[Due]:
    """What stands of these objections' corrections, given how their lines' sources have changed since."""
    by_amount = defaultdict(list)
    for objection in objections.exclude(correction_cents=0).select_related("statement", "line__posting").order_by("pk"):
        line = objection.line
        amount = (
            (line.account, line.reference) if line.concept in _CARN_BILLS else (line.posting.source, line.entry.key)
        )
        by_amount[amount].append(objection)
    for same in by_amount.values():
        left = standing([(objection.correction_cents, _change_since(objection)) for objection in same])
        yield from map(_due, same, left)


def _change_since(objection: Objection) -> int:
    """By how much the source of the line has changed it since the statement that was objected to.

    A half-year's instalments never change: a change to its CARN is billed as an adjustment, under the same reference.
    """
    line = objection.line
    later = Line.objects.of(line.account).filter(reference=line.reference, posting__gt=objection.statement.last_posting)
    own = Q(posting__source=line.posting.source, concept=line.concept, day=line.day, period=line.period)
    return later.filter(own | Q(concept=Concept.CARN_ADJUSTMENT) if line.concept in _CARN_BILLS else own).total()


def _due(objection: Objection, cents: int) -> Due:
    line, source = objection.line, f"objection:{objection.pk}"
    given = Line.objects.filter(posting__source=source, posting__sequence=1)
    against = next((other.account for other in given if other.account != line.account), CGC)
    made_good = usd(abs(objection.correction_cents - cents))
    why = _MADE_GOOD.format(number=objection.pk, whole=usd(abs(objection.correction_cents)), part=made_good)
    entries = [
        Entry(account, Concept.OBJECTION, sign * cents, line.day, line.period, line.reference, why)
        for account, sign in ((line.account, 1), (against, -1))
    ]
    title = _RAISED.format(number=objection.pk, month=line.month)
    return Due(source, line.month, title, entries, objection.get_absolute_url())
