"""Transfers between two accounts that a resolution orders."""

import hashlib
from datetime import date

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.market import AREAS
from portal.months import month_name
from portal.problems import Refused
from portal.text import Text
from settlement.ledger.calc.entries import CGC, EOR_FEES, TRANSMISSION, Account, Concept, Entry
from settlement.ledger.models import Posting
from settlement.ledger.posting import agent_areas, books, open_month, post

_ORDERED = Text("Correction ordered by {resolution}", "Corrección ordenada por {resolution}")
_UNKNOWN = Text("There is no account «{account}».", "No existe la cuenta «{account}».")
_SAME = Text("The two accounts must differ.", "Las dos cuentas deben ser distintas.")
_FUTURE = Text("{month:%Y-%m} has not begun yet. Check the month.", "{month:%m/%Y} aún no comienza. Revise el mes.")
_ALREADY = Text(
    "The ledger already has that amount for this resolution, month and pair of accounts.",
    "El libro mayor ya tiene ese monto para esta resolución, mes y par de cuentas.",
)


def correctable_accounts() -> list[Account]:
    national = [account(area) for account in (Account.operator, Account.country) for area in AREAS]
    return [CGC, TRANSMISSION, EOR_FEES, *national, *map(Account.agent, sorted(agent_areas()))]


def transfer(charged: Account, credited: Account, concept: Concept, cents: int, **details: object) -> list[Entry]:
    """The two entries that charge one account and credit another. `details` are the other fields of an `Entry`."""
    known = correctable_accounts()
    for account in (charged, credited):
        if account not in known:
            raise Refused(_UNKNOWN.format(account=account))
    if charged == credited:
        raise Refused(_SAME)
    return [Entry(charged, concept, cents, **details), Entry(credited, concept, -cents, **details)]  # type: ignore[arg-type]


def order_correction(
    *, resolution: str, month: date, charged: Account, credited: Account, amount_cents: int, reason: str, user: User
) -> Posting:
    """Post a transfer between two accounts that a resolution orders.

    Sent again with another amount, it posts the difference; with zero, it undoes the correction.
    """
    if month > max(clock.today(), open_month(date.min)):
        raise Refused(_FUTURE.format(month=month))
    entries = transfer(
        charged, credited, Concept.RESOLUTION, amount_cents, reference=resolution, explanation=Text(reason, reason)
    )
    pair = hashlib.sha256(f"{charged}\n{credited}".encode()).hexdigest()[:16]
    source, description = (
        f"resolution:{resolution.upper()}:{month_name(month)}:{pair}",
        _ORDERED.format(resolution=resolution),
    )
    with books():
        posting = post(source=source, entries=entries, month=month, description=description, user=user)
        if posting is None:
            raise Refused(_ALREADY)
        audit(user, "ledger.corrected", description)
    return posting
