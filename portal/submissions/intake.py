"""Receives an uploaded file: stores it, checks it, and gives its receipt."""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Role, User
from portal.days.models import MarketDay, Run
from portal.days.signals import checking_offers
from portal.jobs.files import store
from portal.market import MARKET_TIME
from portal.problems import BadInput, Problem, Refused, refuse_if_any
from portal.registry import models as registry
from portal.submissions import checks, current_files, fixed_offers
from portal.submissions.calc.declarations import read_declarations
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.scope import Scope
from portal.submissions.file_flags import question_declarations, question_table
from portal.submissions.models import BIDS, KINDS_OF, Declared, Submission, SubmissionKind
from portal.submissions.notices import tell_of_differences
from portal.submissions.other_days import other_days
from portal.submissions.replacements import tell_of_replaced
from portal.tables.one_day import only_day
from portal.tables.read_log import recording
from portal.text import Text
from portal.web.locks import exclusively

LATE = Text(
    "The gate for {day:%d/%m/%Y} has closed, so receipt {number} does not count. Only EOR can reopen the day.",
    "La recepción del {day:%d/%m/%Y} ya cerró, por lo que el acuse {number} no cuenta. Solo el EOR puede reabrirla.",
)
_KEY_REUSED = Text(
    "This Idempotency-Key was already used for another upload. Use a new key for each.",
    "Esta Idempotency-Key ya se usó en otro envío. Use una nueva para cada uno.",
)
RECEIVED = Text(
    "Receipt {number} for {day:%d/%m/%Y}: {name}, SHA-256 {digest}",
    "Acuse {number} para el {day:%d/%m/%Y}: {name}, SHA-256 {digest}",
)
_ENTERED = Text(
    "{receipt}. Entered for {sender}, as received by e-mail on {at:%d/%m/%Y %H:%M:%S}: {note}",
    "{receipt}. Ingresado en nombre de {sender}, como recibido por correo el {at:%d/%m/%Y %H:%M:%S}: {note}",
)
STALE = Text(
    "Something else was filed for this day after you opened the page, so nothing was sent. Compare, and send again.",
    "Se presentó otra cosa para este día después de que abrió la página, así que no se envió nada. Compare y envíe de "
    "nuevo.",
)
_WITH_ANOTHER = Text(
    "The file has errors for {day:%d/%m/%Y}, so it counts for none of its days.",
    "El archivo tiene errores para el {day:%d/%m/%Y}, así que no cuenta para ninguno de sus días.",
)
_SEE_THAT = Text("That day's receipt lists them.", "El acuse de ese día los indica.")
_NEEDS: dict[str, tuple[type[registry.Record], ...]] = {
    SubmissionKind.DECLARATIONS: (registry.MeteringPoint, registry.Right, registry.Contract),
    SubmissionKind.OFFERS: (registry.Node, registry.Right, registry.Contract),
    SubmissionKind.NATIONAL: (registry.Node,),
    SubmissionKind.OUTAGES: (registry.Node, registry.Line),
    SubmissionKind.LIMITS: (),
}


def submit(
    user: User,
    day: date,
    kind: str,
    content: bytes,
    name: str,
    retry_key: str = "",
    only: tuple[str, str] | None = None,
    **how: Any,
) -> Submission:
    """Receive one file for a day, and return its receipt.

    Every file gets one, whose state says whether it was accepted, has errors or came late. A repeated `retry_key` gives
    the first receipt. A declaration that was typed in changes `only` one agent's side of one contract.
    """
    typed: dict[str, Any] = {"agents": [only[0]], "contract": only[1], "typed": True} if only else {}
    return submit_days(user, [day], kind, content, name, retry_key, **typed, **how)[0]


def submit_days(
    user: User,
    days: Sequence[date],
    kind: str,
    content: bytes,
    name: str,
    retry_key: str = "",
    *,
    seen: str | None = None,
    typed: bool = False,
    notes: Sequence[Problem] = (),
    **fields: Any,
) -> list[Submission]:
    """Receive one file for some days, in order, and return a receipt for each. An error in any day rejects them all.

    A file that the portal wrote from what was `typed` has no rows or columns to name. `seen` is the first day's
    `current_files.version` as its sender saw it: if something else counts by now, `Refused` is raised and nothing is
    filed. `notes` are added to the warnings, and `fields` are the receipts' own.
    """
    if kind not in KINDS_OF[user.role]:
        raise PermissionDenied
    fields = {"kind": kind, "organisation": user.organisation, "user": user, "received_at": clock.arrival()} | fields
    receipts = [Submission(day=day, **fields) for day in days]
    receipts[0].retry_key = retry_key and hashlib.sha256(retry_key.encode()).hexdigest()
    if not (earlier := _retried(receipts, content)):
        declarations = _checked(receipts, content, name)
        for receipt in receipts:
            receipt.warnings = [*_as_json(notes), *receipt.warnings]
            for problem in (*receipt.problems, *receipt.remarks) if typed else ():
                problem |= {"file": "", "row": None, "column": ""}
        try:
            _record_all(receipts, declarations, seen)
        except IntegrityError:
            if not (earlier := _retried(receipts, content)):
                raise
    # On a retry too, since the first attempt may have been cut off just after it was recorded.
    for receipt in earlier or receipts:
        if receipt.state == Submission.State.ACCEPTED:
            tell_of_replaced(receipt)
            if kind == SubmissionKind.DECLARATIONS:
                tell_of_differences(receipt.day, receipt.agents)
    return earlier or receipts


def _checked(receipts: list[Submission], content: bytes, name: str) -> list[list[Declaration]]:
    """Give each day's receipt its state, and return the declarations of each."""
    original, days = store(content, name), [receipt.day for receipt in receipts]
    declarations: list[list[Declaration]] = []
    failed = None
    for receipt in receipts:
        receipt.original = original
        declarations.append([])
        if _is_late(receipt):
            continue
        receipt.state = Submission.State.REJECTED
        if not failed:
            with only_day(receipt.day) as stated:
                declarations[-1] = _read(receipt, content, name)
            # A day's own reader has already refused a file whose one date is another.
            if len(stated) > 1 and stated != set(days):
                receipt.state, receipt.problems = Submission.State.REJECTED, _as_json([other_days(stated, name)])
            failed = receipt if receipt.state == Submission.State.REJECTED else None
    if not failed:
        return declarations
    for receipt in receipts:
        if receipt is not failed and receipt.state:
            receipt.state = Submission.State.REJECTED
            receipt.problems = _as_json([Problem(_WITH_ANOTHER.format(day=failed.day), _SEE_THAT, name)])
        receipt.warnings, receipt.flags, receipt.summary, receipt.table = [], [], {}, None
    return [[] for _ in receipts]


def only_shares_errors(receipt: Submission) -> bool:
    """Whether a receipt was rejected for the errors of another of its file's days."""
    return [problem["remedy"] for problem in receipt.problems] == [_SEE_THAT.as_json()]


def _record_all(receipts: list[Submission], declarations: list[list[Declaration]], seen: str | None) -> None:
    """Save all the receipts or none. The days' locks come before the sender's, as a day's run holds its own first."""
    first = receipts[0]
    for receipt in receipts:
        MarketDay.stored(receipt.day)
    with ExitStack() as locks:
        for receipt in receipts:
            locks.enter_context(exclusively(f"day:{receipt.day}", shared=True))
        locks.enter_context(exclusively(f"sender:{first.organisation_id}:{first.kind}"))
        if seen is not None and seen != current_files.version(first.day, first.kind, first.user):
            raise Refused(STALE)
        for receipt, declared in zip(receipts, declarations, strict=True):
            _record(receipt, declared)


def _retried(receipts: list[Submission], content: bytes) -> list[Submission]:
    """The receipts of an earlier upload with the same retry key, if any. Raises `Refused` if that was another file."""
    first = receipts[0]
    sent = Submission.objects.filter(organisation=first.organisation, retry_key=first.retry_key)
    if not first.retry_key or not (found := sent.first()):
        return []
    earlier = found.sent_together()
    same = ([receipt.day for receipt in receipts], first.kind, hashlib.sha256(content).hexdigest())
    if ([receipt.day for receipt in earlier], found.kind, found.original.sha256) != same:
        raise Refused(_KEY_REUSED)
    return earlier


def _is_late(receipt: Submission) -> bool:
    """Whether the file missed the gate, or the day was published while it was being checked.

    The time of receipt counts, however long the checks then take. EOR files at any time, for a redispatch.
    """
    if receipt.user.role == Role.EOR:
        return False
    overtaken = Run.objects.published().filter(date=receipt.day, published_at__gt=receipt.received_at)
    return receipt.received_at >= MarketDay.of(receipt.day).closes_at or overtaken.exists()


def _read(receipt: Submission, content: bytes, name: str) -> list[Declaration]:
    scope = _scope(receipt.user, receipt.day, receipt.kind)
    if receipt.contract:
        scope = replace(scope, agents=scope.agents.intersection(receipt.agents), own_agent=receipt.agents[0])
    declarations: list[Declaration] = []
    try:
        with recording(alone=True) as reading:
            if receipt.kind == SubmissionKind.DECLARATIONS:
                declarations, warnings = read_declarations(content, name, scope)
                agents, receipt.rows = [s.agent for s in declarations], sum(len(s.energies) for s in declarations)
            else:
                frame = _checked_table(receipt.kind, content, name, scope)
                warnings = checks.offers_abroad(frame, scope) if receipt.kind == SubmissionKind.OFFERS else []
                agents, receipt.rows = list(frame.get("agent", ())), len(frame)
        fixed_offers.refuse_changes(receipt, name, declarations)
    except BadInput as error:
        problems = checks.misplaced(receipt.kind, content, name) or error.problems
        receipt.state, receipt.problems = Submission.State.REJECTED, _as_json(problems)
        return []
    receipt.state, receipt.warnings = Submission.State.ACCEPTED, _as_json([*warnings, *reading.unread])
    if receipt.kind in BIDS:
        receipt.agents = sorted({*agents, scope.own_agent} - {""})
    if receipt.kind == SubmissionKind.DECLARATIONS:
        question_declarations(receipt, declarations, content, scope)
    else:
        question_table(receipt, frame, scope)
        frame.attrs = {}
        receipt.table = store(frame.to_parquet(index=False), f"{receipt.kind}.parquet")
    return declarations


def _checked_table(kind: str, content: bytes, name: str, scope: Scope) -> pd.DataFrame:
    frame = getattr(checks, kind)(content, name, scope)
    if kind == SubmissionKind.OFFERS:
        answers: list[Any] = checking_offers.send(Submission, day=scope.day, offers=frame)
        refuse_if_any(problem for _, problems in answers for problem in problems or ())
    return frame


def _scope(user: User, day: date, kind: str) -> Scope:
    own = user.organisation.code if user.role == Role.AGENT else ""
    agents = registry.Agent.objects.on(day).filter(**({"agent": own} if own else {"area": user.area}))
    models = (registry.Node, registry.Line, registry.MeteringPoint, registry.Right, registry.Contract)
    frames = [model.objects.on(day).frame() if model in _NEEDS[kind] else pd.DataFrame() for model in models]
    return Scope(day, frozenset(agents.values_list("agent", flat=True)), own, user.area, *frames)


def _record(receipt: Submission, declarations: list[Declaration]) -> None:
    # The state is blank if the file was late on arrival, even should the day have been reopened since.
    if not receipt.state or _is_late(receipt):
        receipt.state, receipt.agents, declarations = Submission.State.LATE, [], []
        receipt.flags, receipt.summary = [], {}
    receipt.save()
    Declared.objects.bulk_create(declared_rows(receipt, declarations))
    file = receipt.original
    text = RECEIVED.format(number=receipt.pk, day=receipt.day, name=file.name, digest=file.sha256)
    if receipt.entered_by:
        at = receipt.received_at.astimezone(MARKET_TIME)
        text = _ENTERED.format(receipt=text, sender=receipt.user, at=at, note=receipt.entry_note)
        audit(receipt.entered_by, f"submission.{receipt.state}", text, receipt.organisation)
    else:
        audit(receipt.user, f"submission.{receipt.state}", text)


def declared_rows(receipt: Submission, declarations: Iterable[Declaration]) -> list[Declared]:
    """The unsaved rows that keep a receipt's declarations."""
    names = ("contract", "party", "agent", "counterparty", "terms", "energies", "blocks")
    return [Declared(submission=receipt, **{name: getattr(said, name) for name in names}) for said in declarations]


def _as_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [problem.as_json() for problem in problems]
