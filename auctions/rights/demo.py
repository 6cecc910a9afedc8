"""A finished annual auction, and a monthly one that is open for bids; in the history, one for each month.

Every study, price and bid is invented.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd
from django.db import transaction

from auctions.rights import calls, clearing_jobs, publication, sources
from auctions.rights.calc import inputs, sample
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.minimums import history_months
from auctions.rights.models import Bid, Call
from portal import clock
from portal.demo.cast import Cast
from portal.demo.history import HistoryEvent, own_jobs
from portal.demo.jobs import run_now
from portal.demo.span import HistorySpan
from portal.market import period_start
from portal.months import add_months, last_day
from portal.registry.changes import put
from portal.registry.models import Contract
from portal.sample import AGENTS, sample_nodes
from portal.sample.backbone import backbone_nodes
from portal.text import Text

ORDER = 7
STEP = Text("Auctions of transmission rights", "Asignaciones de derechos de transmisión")

_AUCTION = Text("Auction of the rights of {month:%Y-%m}", "Asignación de los derechos de {month:%m/%Y}")
_OWN_BIDS = (("1124", "28161", 20, 1150), ("1710", "4403", 60, 620), ("1109", "50900", 25, 410))
"""The demo agent's: nodes, MW, and cents per MWh."""


def seed(cast: Cast) -> None:
    today = clock.today()
    with clock.stopped_at(period_start(today - timedelta(days=20), 9)):
        annual = _announced(cast, Call.Kind.ANNUAL, add_months(today, 1), today - timedelta(days=13))
        _invent_bids(annual, 40, cast)
    with clock.stopped_at(period_start(today - timedelta(days=12), 10)):
        clearing_jobs.start(annual, cast.eor)
        run_now()
        publication.publish(annual, cast.eor)
    refresh(cast)


def refresh(cast: Cast) -> None:
    if any(call.is_open for call in Call.objects.all()):
        return
    month = add_months(clock.today() + timedelta(days=15), 1)
    while Call.objects.filter(kind=Call.Kind.MONTHLY, first_month=month).exists():
        month = add_months(month, 1)
    _invent_bids(_announced(cast, Call.Kind.MONTHLY, month, month - timedelta(days=5)), 8)


def history(cast: Cast, span: HistorySpan) -> Iterator[HistoryEvent]:
    """A month with days that are already published has no auction: its rights would change those days."""
    for month in span.months:
        if last_day(month) <= span.last:
            awarded_at = period_start(month - timedelta(days=4), 10)
            yield HistoryEvent(awarded_at, _AUCTION.format(month=month), partial(_hold_monthly, cast, month))


def _hold_monthly(cast: Cast, month: date) -> None:
    call = Call.objects.filter(kind=Call.Kind.MONTHLY, first_month=month).first() or _with_bids(cast, month)
    if call.is_closed:
        if not (clearing := call.clearings.first()) or clearing.state == "stopped":
            with own_jobs():
                clearing_jobs.start(call, cast.eor)
        publication.publish(call, cast.eor)
    distributors = {agent.area: agent.code for agent in AGENTS if agent.kind == "distributor"}
    contracts = Contract.schema.frame(
        (
            bid.awarded_right.replace("DF", "CF", 1),
            "CF",
            bid.agent,
            bid.injection_node,
            distributors[bid.withdrawal_area],
            bid.withdrawal_node,
            bid.awarded_right,
            "seller",
        )
        for bid in call.bids.published().exclude(awarded_right="")
    )
    if len(contracts):
        put(Contract, contracts, month, last_day(month), cast.eor)


@transaction.atomic
def _with_bids(cast: Cast, month: date) -> Call:
    """Announce a month of the history, on its own studies and prices, and bid in it."""
    nodes, random = backbone_nodes(), np.random.default_rng(month.toordinal())
    with clock.stopped_at(period_start(month - timedelta(days=14), 9)):
        call = _drafted(cast, Call.Kind.MONTHLY, month, month - timedelta(days=5))
        call.input_files.clear()
        _give_sources(call, nodes, random, cast)
        calls.announce(call, cast.eor)
        _place_bids(call, nodes, sample.invented_bids(nodes, call.terms.hours, 7, random))
    return call


def _drafted(cast: Cast, kind: str, month: date, closes_on: date) -> Call:
    terms = {"closes_at": period_start(closes_on, 16), "loss_factor": 0.1, "price_group_limits": True}
    return calls.create(cast.eor, kind, month, **terms)


def _give_sources(call: Call, nodes: pd.DataFrame, random: np.random.Generator, cast: Cast) -> None:
    sources.give(call, inputs.STUDIES, sample.invented_studies(call.calendar, random), cast.eor)
    past = [*history_months(clock.today()), add_months(clock.today(), 0)]
    sources.give(call, inputs.MONTHLY_PRICES, sample.invented_monthly_prices(nodes, past, random), cast.eor)


def _announced(cast: Cast, kind: str, month: date, closes_on: date) -> Call:
    call = _drafted(cast, kind, month, closes_on)
    if call.given(inputs.STUDIES).empty:
        _give_sources(call, sample_nodes(), np.random.default_rng(4), cast)
    calls.announce(call, cast.eor)
    return call


def _invent_bids(call: Call, count: int, cast: Cast | None = None) -> None:
    nodes, hours, own = sample_nodes(), call.terms.hours, "1GDEMO01"
    bids = sample.invented_bids(nodes, hours, count, np.random.default_rng(count))
    its = [("", own, source, sink, mw * 1000, mw * hours * cents) for source, sink, mw, cents in _OWN_BIDS if cast]
    _place_bids(call, nodes, pd.concat([bids[bids["agent"] != own], inputs.BIDS.frame(its)]))


def _place_bids(call: Call, nodes: pd.DataFrame, bids: pd.DataFrame) -> None:
    """Most of the invented agents have no user, so their bids are written directly."""
    said = [(row.agent, row.injection_node, row.withdrawal_node, row.kw, row.amount_cents) for row in rows_of(bids)]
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
