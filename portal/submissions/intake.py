"""Receives an uploaded file: stores it, checks it, and gives its receipt."""

import hashlib
from collections.abc import Iterable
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
from portal.problems import BadInput, Problem, Refused, refuse_if_any
from portal.registry import models as registry
from portal.submissions import checks, fixed_offers
from portal.submissions.calc.declarations import read_declarations
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.scope import Scope
from portal.submissions.file_flags import question_declarations, question_table
from portal.submissions.models import BIDS, KINDS_OF, Declared, Submission, SubmissionKind
from portal.submissions.notices import tell_of_differences
from portal.submissions.replacements import tell_of_replaced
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
) -> Submission:
    """Receive one file for a day, and return its receipt.

    Every file gets one, whose state says whether it was accepted, has errors or came late. A repeated `retry_key` gives
    the first receipt. A declaration that was typed in changes `only` one agent's side of one contract.
    """
    if kind not in KINDS_OF[user.role]:
        raise PermissionDenied
    receipt = Submission(day=day, kind=kind, organisation=user.organisation, user=user, received_at=clock.now())
    receipt.retry_key = retry_key and hashlib.sha256(retry_key.encode()).hexdigest()
    if only:
        receipt.agents, receipt.contract = [only[0]], only[1]
    receipt = _retried(receipt, content) or _received(receipt, content, name)
    # On a retry too, since the first attempt may have been cut off just after it was recorded.
    if receipt.state == Submission.State.ACCEPTED:
        tell_of_replaced(receipt)
    if kind == SubmissionKind.DECLARATIONS and receipt.state == Submission.State.ACCEPTED:
        tell_of_differences(day, receipt.agents)
    return receipt


def _received(receipt: Submission, content: bytes, name: str) -> Submission:
    receipt.original = store(content, name)
    declarations = [] if _is_late(receipt) else _read(receipt, content, name)
    if receipt.contract:  # Its sender never saw the file that the form wrote.
        for problem in (*receipt.problems, *receipt.remarks):
            problem |= {"file": "", "row": None, "column": ""}
    try:
        _record(receipt, declarations)
    except IntegrityError:
        if earlier := _retried(receipt, content):
            return earlier
        raise
    return receipt


def _retried(receipt: Submission, content: bytes) -> Submission | None:
    """The receipt of an earlier upload with the same retry key, if any. Raises `Refused` if that was another file."""
    if not receipt.retry_key:
        return None
    earlier = Submission.objects.filter(organisation=receipt.organisation, retry_key=receipt.retry_key).first()
    same = (receipt.day, receipt.kind, hashlib.sha256(content).hexdigest())
    if earlier and (earlier.day, earlier.kind, earlier.original.sha256) != same:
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
    MarketDay.stored(receipt.day)
    with exclusively(f"day:{receipt.day}", shared=True):
        # The state is blank if the file was late on arrival, even should the day have been reopened since.
        if not receipt.state or _is_late(receipt):
            receipt.state, receipt.agents, declarations = Submission.State.LATE, [], []
            receipt.flags, receipt.summary = [], {}
        receipt.save()
        Declared.objects.bulk_create(declared_rows(receipt, declarations))
        file = receipt.original
        text = RECEIVED.format(number=receipt.pk, day=receipt.day, name=file.name, digest=file.sha256)
        audit(receipt.user, f"submission.{receipt.state}", text)


def declared_rows(receipt: Submission, declarations: Iterable[Declaration]) -> list[Declared]:
    """The unsaved rows that keep a receipt's declarations."""
    names = ("contract", "party", "agent", "counterparty", "terms", "energies", "blocks")
    return [Declared(submission=receipt, **{name: getattr(said, name) for name in names}) for said in declarations]


def _as_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [problem.as_json() for problem in problems]
