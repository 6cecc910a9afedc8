"""The kinds of notice, among which a user chooses what comes by e-mail, and which notices are shown as one."""

from datetime import date
from typing import NamedTuple

from portal.text import Text
from portal.web.access import AGENT, CRIE, EOR, OSOM, SIGNED_IN, Roles


class NoticeKind(NamedTuple):
    label: Text
    words: str
    """The first words of its notices' keys, before the colon."""
    roles: Roles = SIGNED_IN
    """Who is ever sent one."""
    is_urgent: bool = False
    """Its e-mail never waits to be sent with others."""


SECURITY, OTHER = "security", "other"
KINDS = {
    "gate": NoticeKind(
        Text("The gate: reminders, closing and reopening", "La recepción: recordatorios, cierres y reaperturas"),
        "gate closed day.closed day.reopened extended",
        is_urgent=True,
    ),
    "mismatches": NoticeKind(
        Text("Declarations that do not match", "Declaraciones que no coinciden"),
        "differs unmatched",
        AGENT | OSOM,
        is_urgent=True,
    ),
    "files": NoticeKind(
        Text("Files that were replaced or need checking", "Archivos reemplazados o por revisar"),
        "replaced standing entered",
        AGENT | OSOM | EOR,
        is_urgent=True,
    ),
    "runs": NoticeKind(Text("Runs to review", "Corridas por revisar"), "run clearing", EOR, is_urgent=True),
    "results": NoticeKind(Text("Published results", "Resultados publicados"), "published", AGENT | OSOM),
    "cuts": NoticeKind(
        Text("Reductions and invalidations", "Reducciones e invalidaciones"), "reduced invalidated", AGENT
    ),
    "guarantees": NoticeKind(Text("The guarantee", "La garantía"), "guarantee", AGENT, is_urgent=True),
    "rights": NoticeKind(Text("Auctions and contracts", "Subastas y contratos"), "call contract", AGENT),
    "statements": NoticeKind(
        Text("Statements and objections", "Liquidaciones y objeciones"), "statement objection answer deviations"
    ),
    "payments": NoticeKind(
        Text("Collections and payments", "Cobros y pagos"), "payment-notice payment reversal overdue", AGENT | OSOM
    ),
    "filings": NoticeKind(
        Text("Filings and their deadlines", "Trámites y sus plazos"), "event deadline quality", OSOM | EOR | CRIE
    ),
    "emergencies": NoticeKind(
        Text("Emergencies and security orders", "Emergencias y órdenes de seguridad"),
        "measure",
        OSOM | CRIE,
        is_urgent=True,
    ),
    OTHER: NoticeKind(Text("Market settings and other news", "Parámetros del mercado y otros"), "settings trial"),
    SECURITY: NoticeKind(Text("Security", "Seguridad"), "two-factor-off beneficiary", is_urgent=True),
}
_KIND_OF = {word: name for name, kind in KINDS.items() for word in kind.words.split()}
_OF_ONE_PAGE = ("event", "deadline", "call")


def kind_of(key: str) -> str:
    return _KIND_OF.get(key.partition(":")[0], OTHER)


def optional_for(role: str) -> dict[str, NoticeKind]:
    """The kinds that a role may keep out of its e-mail. Not security's, which warn of what an intruder would do."""
    return {name: kind for name, kind in KINDS.items() if role in kind.roles and name != SECURITY}


def group_of(key: str, url: str, today: date) -> str:
    """What a day's notices share if they are shown and mailed as one: their filing or call, or else their sort."""
    word = key.partition(":")[0]
    return f"{today}:{kind_of(key)}:{url}"[:200] if word in _OF_ONE_PAGE else f"{today}:{word}"
