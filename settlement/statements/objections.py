"""A participant's objection to one line of a preliminary statement, and EOR's answer."""

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from settlement.ledger.calc.entries import CGC, PARTICIPANTS, Account, Concept
from settlement.ledger.corrections import transfer
from settlement.ledger.models import Line
from settlement.ledger.posting import books, post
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
_OUTCOMES = {
    True: Text("Objection {number} was upheld", "La objeción {number} fue aceptada"),
    False: Text("Objection {number} was rejected", "La objeción {number} fue rechazada"),
}


def reviewing(line: Line) -> Statement | None:
    """The statement in which the line can now be objected to."""
    review = Statement.objects.under_review()
    return review if review and line.month == review.month and line.posting_id <= review.last_posting else None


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

    A correction is added to the line's account, and taken from `against`, in the month under review.
    """
    with books():
        objection.refresh_from_db()
        if objection.state != Objection.State.OPEN:
            raise Refused(_ANSWERED)
        if correction_cents and not upheld:
            raise Refused(_REJECTED_WITH_MONEY)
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
