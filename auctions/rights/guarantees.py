"""Bids that do not fit their agent's guarantee: flagged while the call is open, and rejected at its close."""

from django.urls import reverse

from auctions.rights.models import Call, unfit_bids
from auctions.rights.stages import agents
from portal import clock
from portal.accounts.audit import audit
from portal.days.models import MarketSettings
from portal.market import day_of
from portal.notices.delivery import notify
from portal.text import Text

REJECTION = Text(
    "At the close, it did not fit the agent's available guarantee.",
    "Al cierre, no cabía en la garantía disponible del agente.",
)
_REJECTED = Text(
    "At the close of {code}, these bids did not fit your available guarantee and were rejected: {bids}.",
    "Al cierre de {code}, estas solicitudes no cabían en su garantía disponible y se rechazaron: {bids}.",
)
_CHECKED = Text(
    "The bids for {code} were checked against the guarantees.",
    "Las solicitudes de {code} se validaron contra las garantías.",
)


def screen(call: Call) -> None:
    """Reject a closed call's bids that do not fit, once. Call it with the call's lock."""
    if call.screened_at:
        return
    if MarketSettings.current().counts_debts_on(day_of(call.closes_at)):
        rejected = call.bids.standing().filter(pk__in=list(unfit_bids()))
        for agent in {bid.agent for bid in rejected}:
            text = _REJECTED.format(code=call.code, bids=", ".join(bid.code for bid in rejected if bid.agent == agent))
            key = f"call:{call.pk}:rejected:{call.closes_at.timestamp()}"
            notify(agents().filter(code=agent), key, text, reverse("calls:bids", args=[call.code]))
        rejected.update(rejection=REJECTION.as_json())
        audit(None, "call.screened", _CHECKED.format(code=call.code))
    call.screened_at = clock.now()
    call.save(update_fields=["screened_at"])


def undo(call: Call) -> None:
    """For a call that reopens: its bids stand again, and are checked at the new close."""
    call.screened_at = None
    call.save(update_fields=["screened_at"])
    call.bids.update(rejection={})
