"""Which bids for rights do not fit their agent's available guarantee."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from portal import clock
from portal.exact import usd
from portal.market import day_of
from portal.submissions.guarantees import are_checked
from portal.text import Text
from settlement.guarantees.calc.available import missing, set_aside
from settlement.guarantees.terms import Terms

_TOO_MUCH = Text(
    "Bid {bid} sets aside {share:,} USD. With your earlier bids, that is {lacking:,} USD more than your guarantee has "
    "available. {outcome}",
    "La solicitud {bid} aparta {share:,} USD. Con sus solicitudes anteriores, son {lacking:,} USD más de lo disponible "
    "en su garantía. {outcome}",
)
_REJECTED = Text(
    "It will be rejected at the close unless you lodge more, pay, or bid less. Until then it also lowers what you have "
    "for the daily market.",
    "Se rechazará al cierre, salvo que amplíe la garantía, pague o reduzca sus solicitudes. Hasta entonces también "
    "reduce lo disponible para el mercado diario.",
)
_COUNTS = Text("It counts all the same, as EOR does not yet apply this.", "Aun así cuenta: el EOR todavía no lo exige.")


def on_checking_bids(agents: Collection[str] | None, **signal: Any) -> dict[int, Text]:
    """For each standing bid that does not fit today, by its id, the warning for its agent.

    As in the daily market, nobody is checked while the registry has no guarantee at all.
    """
    today = clock.today()
    if not are_checked(today):
        return {}
    terms, by_agent, warnings = Terms(today, agents, with_own_charges=True), defaultdict(list), {}
    rooms = {agent: each._replace(bids=0).available for agent, each in terms.sums.items()}
    for bid in terms.standing_bids:
        if bid.call.screened_at:  # It passed its close, and keeps its room whatever has happened since.
            rooms[bid.agent] -= set_aside(bid.amount_cents, terms.settings.bid_percent)
        else:
            by_agent[bid.agent].append(bid)
    for agent, bids in by_agent.items():
        shares = [set_aside(bid.amount_cents, terms.settings.bid_percent) for bid in bids]
        for bid, share, lacking in zip(bids, shares, missing(rooms[agent], shares), strict=True):
            if lacking:
                outcome = _REJECTED if terms.settings.counts_debts_on(day_of(bid.call.closes_at)) else _COUNTS
                warnings[bid.pk] = _TOO_MUCH.format(
                    bid=bid.code, share=usd(share), lacking=usd(lacking), outcome=outcome
                )
    return warnings
