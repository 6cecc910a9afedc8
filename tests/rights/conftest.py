"""A portal on a chain of six nodes, where 100 MW cross each border and Nicaragua is a dollar dearer than Honduras."""

from datetime import date, datetime

import pytest

from auctions.rights import calls, clearing_jobs, publication, sealed_bids, sources
from auctions.rights.calc.inputs import CAPACITIES, PROJECTED_PRICES
from portal import clock
from portal.jobs.runner import run_waiting
from portal.market import AREAS, BORDERS, MARKET_TIME
from portal.registry.changes import put
from portal.registry.models import Agent, Line, Node
from tests.replays import replayed
from tests.rights.calc.situations import JANUARY, chain

NOW = datetime(2020, 11, 3, 9, tzinfo=MARKET_TIME)
CLOSE = datetime(2020, 12, 1, 16, tzinfo=MARKET_TIME)


class Desk:
    """EOR's and the agents' steps, through the services."""

    def __init__(self, cast):
        self.cast = cast

    def draft(self, kind="monthly", month=JANUARY, **terms):
        call = calls.create(self.cast.eor, kind, month, closes_at=CLOSE, **terms)
        capacities = [(month, border, -100_000, 100_000) for month in call.calendar for border in BORDERS]
        prices = [(month, area, 5000 + 100 * (k > 2)) for month in call.calendar for k, area in enumerate(AREAS)]
        sources.give(call, CAPACITIES, CAPACITIES.frame(capacities), self.cast.eor)
        sources.give(call, PROJECTED_PRICES, PROJECTED_PRICES.frame(prices), self.cast.eor)
        return call

    def announced(self, **terms):
        calls.announce(call := self.draft(**terms), self.cast.eor)
        return call

    def bid(self, call, user, mw, usd_per_mw, source="HON", sink="NIC", **more):
        values = {"injection_node": source, "withdrawal_node": sink, "kw": mw * 1000}
        return sealed_bids.place(call, user, values | {"amount_cents": mw * usd_per_mw * 100} | more)

    def clear(self, call):
        if call.is_open:
            calls.move_close(call, None, self.cast.eor)
        clearing_jobs.start(call, self.cast.eor)
        run_waiting()

    def publish(self, call):
        self.clear(call)
        publication.publish(call, self.cast.eor)

    def contested(self, **terms):
        """The agent wins its 70 MW, and the buyer the last 30; both pay the buyer's 1,000 USD a MW."""
        call = self.announced(**terms)
        self.bid(call, self.cast.agent, 70, 2345 * call.months)
        self.bid(call, self.cast.buyer, 50, 1000 * call.months)
        return call


@replayed
def fill_chain(cast):
    network, since = chain([]), date(2020, 1, 1)
    agents = [(user.organisation.code, user.organisation.name, user.area) for user in (cast.agent, cast.buyer)]
    for model, rows in ((Node, network.nodes), (Line, network.lines), (Agent, Agent.schema.frame(agents))):
        put(model, rows, since, None, cast.eor)


@pytest.fixture
def desk(cast):
    with clock.stopped_at(NOW):
        fill_chain(cast)
        yield Desk(cast)
