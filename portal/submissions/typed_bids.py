"""What an agent sends from its grids. Each is written as a file and sent like any other."""

from datetime import date, timedelta

from portal.accounts.models import User
from portal.problems import Refused
from portal.submissions import current_files, standing_orders
from portal.submissions.calc.matching import PARTIES, Declaration
from portal.submissions.intake import submit, submit_days
from portal.submissions.models import Submission, SubmissionKind
from portal.submissions.own_bids import Bids, file_of
from portal.submissions.several_days import days_between
from portal.text import Text

_NOT_DECLARED = Text(
    "The other party has no declaration of contract {contract} for {day:%d/%m/%Y}.",
    "La otra parte no tiene declaración del contrato {contract} para el {day:%d/%m/%Y}.",
)
_CHANGED = Text(
    "A declaration of {contract} changed after you saw it, so nothing was adopted. Look at it again.",
    "Una declaración de {contract} cambió después de que usted la vio, así que no se adoptó nada. Véala de nuevo.",
)


def send_grid(
    day: date, kind: str, *, user: User, bids: Bids, seen: str, through: date | None = None, repeats: bool = False
) -> list[Submission]:
    """Replace an agent's bids of one kind, for a day or `through` a later one. If it `repeats`, they then stand."""
    days = days_between(day, through or day)
    receipts = submit_days(user, days, kind, file_of(kind, bids), f"portal-{day}.csv", seen=seen, typed=True)
    if repeats and receipts[-1].state == Submission.State.ACCEPTED:
        if bids:
            standing_orders.repeat(days[-1], kind, user=user)
        elif standing_orders.order_for(user, days[-1] + timedelta(days=1), kind):
            standing_orders.stop(kind, user=user, after=days[-1])
    return receipts


def adopt(day: date, *, user: User, contract: str, seen: str = "", retry_key: str = "") -> Submission:
    """Declare one contract as the other party has. The agent's own offers, and its other contracts, stay as they are.

    With `seen`, which is a `Match.version`, it is refused if either party has since declared something else.
    """
    agent, kind = user.organisation.code, SubmissionKind.DECLARATIONS
    pair = next((pair for pair in current_files.matches(day, [agent]) if pair.contract == contract), None)
    theirs = next((s for s in (pair.seller, pair.buyer) if s and s.agent != agent), None) if pair else None
    if not pair or not theirs:
        raise Refused(_NOT_DECLARED.format(contract=contract, day=day))
    if seen and seen != pair.version:
        raise Refused(_CHANGED.format(contract=contract))
    own = [row for row in standing_orders.planned_bids(user, day, kind) if row["contract"] == contract]
    blocks = [block for row in own for block in row["blocks"]]
    energies = {block[0]: [block[0], 0, 0] for block in blocks} | {
        energy[0]: list(energy) for energy in theirs.energies
    }
    party = next(party for party in PARTIES if party != theirs.party)
    said = Declaration(contract, party, theirs.terms, sorted(energies.values()), blocks)
    return submit(user, day, kind, file_of(kind, [vars(said)]), f"portal-{day}.csv", retry_key, (agent, contract))
