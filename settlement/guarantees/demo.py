"""Turns the available guarantee on in the demo, with enough lodged for its agents to keep trading."""

from datetime import timedelta

from portal import clock
from portal.days import market_settings
from portal.demo.cast import Cast
from portal.registry.changes import put
from portal.registry.models import Guarantee
from portal.text import Text
from settlement.guarantees.terms import Terms

ORDER = 89
STEP = Text("Guarantees", "Garantías")
_ROUND = 500_000_00


def seed(cast: Cast) -> None:
    """From today, each agent adds to its guarantee twice what it owes and has set aside."""
    today = clock.today()
    sums = Terms(today + timedelta(days=1)).sums
    owed = {agent: each.lodged - each.available for agent, each in sums.items() if each.lodged}
    rows = [(agent, sums[agent].lodged - 2 * cents // -_ROUND * _ROUND) for agent, cents in owed.items() if cents]
    if rows:
        put(Guarantee, Guarantee.schema.frame(rows), today, None, cast.eor)
    market_settings.change(cast.eor, guarantees_from=today, embargo_days=0)
