"""A finished annual auction, and a monthly one that is open for bids. Every study, price and bid is invented."""

from datetime import date, timedelta

import numpy as np

from auctions.rights import calls, clearing_jobs, publication, sources
from auctions.rights.calc import inputs, sample
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.minimums import history_months
from auctions.rights.models import Bid, Call
from portal import clock
from portal.demo.cast import Cast
from portal.jobs.runner import run_waiting
from portal.market import period_start
from portal.months import add_months
from portal.sample import sample_nodes
from portal.text import Text

ORDER = 30
STEP = Text("Auctions of transmission rights", "Asignaciones de derechos de transmisión")

_OWN_BIDS = (("1124", "28161", 20, 1150), ("1710", "4403", 60, 620), ("1109", "50900", 25, 410))
"""The demo agent's: nodes, MW, and cents per MWh."""


def seed(cast: Cast) -> None:
    today = clock.today()
    with clock.stopped_at(period_start(today - timedelta(days=20), 9)):
        annual = _announced(cast, Call.Kind.ANNUAL, add_months(today, 1), today - timedelta(days=13))
        _invent_bids(annual, 40, cast)
    with clock.stopped_at(period_start(today - timedelta(days=12), 10)):
        clearing_jobs.start(annual, cast.eor)
        run_waiting()
        publication.publish(annual, cast.eor)
    refresh(cast)


def refresh(cast: Cast) -> None:
    if any(call.is_open for call in Call.objects.all()):
        return
    month = add_months(clock.today() + timedelta(days=15), 1)
    while Call.objects.filter(kind=Call.Kind.MONTHLY, first_month=month).exists():
        month = add_months(month, 1)
    _invent_bids(_announced(cast, Call.Kind.MONTHLY, month, month - timedelta(days=5)), 8)


def _announced(cast: Cast, kind: str, month: date, closes_on: date) -> Call:
    terms = {"closes_at": period_start(closes_on, 16), "loss_factor": 0.1, "price_group_limits": True}
    call, random = calls.create(cast.eor, kind, month, **terms), np.random.default_rng(4)
    if call.given(inputs.STUDIES).empty:
        sources.give(call, inputs.STUDIES, sample.invented_studies(call.calendar, random), cast.eor)
        past = [*history_months(clock.today()), add_months(clock.today(), 0)]
        prices = sample.invented_monthly_prices(sample_nodes(), past, random)
        sources.give(call, inputs.MONTHLY_PRICES, prices, cast.eor)
    calls.announce(call, cast.eor)
    return call


def _invent_bids(call: Call, count: int, cast: Cast | None = None) -> None:
    """Most of the invented agents have no user, so their bids are written directly."""
    nodes, hours, own = sample_nodes(), call.terms.hours, "1GDEMO01"
    rows = [
        row
        for row in rows_of(sample.invented_bids(nodes, hours, count, np.random.default_rng(count)))
        if row.agent != own
    ]
    said = [(row.agent, row.injection_node, row.withdrawal_node, row.kw, row.amount_cents) for row in rows]
    said += [(own, source, sink, mw * 1000, mw * hours * cents) for source, sink, mw, cents in _OWN_BIDS if cast]
    area = nodes.set_index("node")["area"]
    Bid.objects.bulk_create(
        Bid(
            call=call,
            agent=agent,
            number=1 + sum(other[0] == agent for other in said[:k]),
            injection_node=source,
            withdrawal_node=sink,
            injection_area=area[source],
            withdrawal_area=area[sink],
            kw=kw,
            amount_cents=cents,
        )
        for k, (agent, source, sink, kw, cents) in enumerate(said)
    )
