"""The terms of each agent's available guarantee, from the registry, the notices, the ledger and the auctions."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.db import models
from django.urls import reverse
from django.utils.http import urlencode

from auctions.rights.models import Award, Bid, Call
from portal import clock
from portal.days.models import MarketSettings
from portal.exact import usd
from portal.months import month_name
from portal.registry.models import Guarantee, Right
from portal.text import Text
from settlement.cash.book import Debtors
from settlement.cash.calc.references import notice_code
from settlement.guarantees.calc.available import Sum, set_aside
from settlement.ledger.calc.entries import CONCEPT_NAMES, Account, Concept, Holder
from settlement.ledger.days import day_source
from settlement.ledger.models import Line, Posting
from settlement.ledger.rights import rights_due
from settlement.statements.models import Statement

NAMES = {
    "lodged": Text("Lodged and in force", "Depositada y vigente"),
    "unpaid": Text("Unpaid notices", "Avisos de cobro sin pagar"),
    "unbilled": Text("Net charges not yet billed", "Cargos netos sin facturar"),
    "awards": Text("Set aside for rights awarded", "Apartado por derechos asignados"),
    "bids": Text("Set aside for bids", "Apartado por solicitudes de derechos"),
}
_SINCE = Text("From {first:%d/%m/%Y}, with no end", "Desde el {first:%d/%m/%Y}, sin vencimiento")
_BETWEEN = Text("From {first:%d/%m/%Y} to {last:%d/%m/%Y}", "Del {first:%d/%m/%Y} al {last:%d/%m/%Y}")
_NOTICE = Text("{code}, due on {due:%d/%m/%Y}", "{code}, vence el {due:%d/%m/%Y}")
_OF_MONTH = Text("{what}, {month:%Y-%m}", "{what}, {month:%m/%Y}")
_CHANGED = Text("{right}, {month:%Y-%m}: change in the registry", "{right}, {month:%m/%Y}: cambio en el registro")
_SHARE = Text("{call}, {bid}: {percent}% of {amount:,} USD", "{call}, {bid}: {percent}% de {amount:,} USD")


class Item(NamedTuple):
    """One amount within a term, with the address of where it comes from."""

    agent: str
    label: Text
    cents: int
    route: str
    arguments: tuple[Any, ...] = ()
    query: str = ""

    @property
    def url(self) -> str:
        return reverse(self.route, args=self.arguments) + self.query


class Terms:
    """What counts against the guarantees of some agents, or of all, for a day. What is owed is as it stands now.

    The day's own charges are left out, as its screening counts its offers in their place, unless `with_own_charges`.
    """

    def __init__(self, day: date, agents: Collection[str] | None = None, *, with_own_charges: bool = False) -> None:
        self.day, self.agents, self.with_own_charges = day, agents, with_own_charges
        self.settings, self.month = MarketSettings.current(), max(day, clock.today()).replace(day=1)

    def _own(self, rows: Any, field: str) -> Any:
        return rows if self.agents is None else rows.filter(**{f"{field}__in": list(self.agents)})

    @cached_property
    def items(self) -> dict[str, list[Item]]:
        """The amounts of each term of `Sum`."""
        return {name: list(getattr(self, f"_{name}")()) for name in Sum._fields}

    @cached_property
    def sums(self) -> dict[str, Sum]:
        """Of each agent asked for, or else of each that has any amount. A net credit adds nothing to a guarantee."""
        totals: dict[str, dict[str, int]] = defaultdict(lambda: dict.fromkeys(Sum._fields, 0))
        for name, items in self.items.items():
            for item in items:
                totals[item.agent][name] += item.cents
        agents = sorted(totals if self.agents is None else self.agents)
        return {agent: Sum(*(max(0, cents) for cents in totals[agent].values())) for agent in agents}

    def _lodged(self) -> Iterator[Item]:
        for row in self._own(Guarantee.objects.on(self.day), "agent"):
            label = (_BETWEEN if row.valid_to else _SINCE).format(first=row.valid_from, last=row.valid_to)
            yield Item(row.agent, label, row.available_cents, "registry:record", (row.schema.name, row.pk))

    def _unpaid(self) -> Iterator[Item]:
        """With their interest. Those issued before debts began to count are taken as paid."""
        since = self.settings.guarantees_from if self.settings.counts_debts_on(self.day) else None
        parties = None if self.agents is None else [str(Account.agent(code)) for code in self.agents]
        for party, debts in Debtors(parties).debts_of.items():
            for debt in debts if (account := Account.parse(party)).kind == Holder.AGENT else ():
                if debt.unpaid > 0 and debt.issued_on >= (since or date.min):
                    label = _NOTICE.format(code=notice_code(debt.number), due=debt.due_on)
                    yield Item(account.code, label, debt.unpaid, "cash:notice", (debt.number,))

    def _unbilled(self) -> Iterator[Item]:
        """The ledger's lines of months with no final statement. Payments for the rights of later months are not due."""
        billed = Statement.objects.filter(stage=Statement.Stage.FINAL).aggregate(last=models.Max("month"))["last"]
        lines = self._own(Line.objects.filter(kind=Holder.AGENT, month__gt=billed or date.min), "code")
        lines = lines.exclude(concept=Concept.RIGHT_PAYMENT, month__gt=self.month)
        if not self.with_own_charges:
            lines = lines.exclude(posting__source=day_source(self.day))
        sums = lines.values_list("code", "month", "concept").annotate(models.Sum("amount_cents"))
        for agent, month, concept, cents in sums.order_by("month", "concept"):
            query = urlencode({"month": month_name(month), "kind": "agent", "concept": concept, "search": agent})
            label = _OF_MONTH.format(what=CONCEPT_NAMES[Concept(concept)], month=month)
            yield Item(agent, label, int(cents), "ledger:lines", (), f"?{query}")
        yield from self._changed_rights(billed or date.min)

    def _changed_rights(self, billed: date) -> Iterator[Item]:
        """An auction posts its months' payments, and a transfer or an amendment reaches them only at the closing."""
        posted = Posting.objects.filter(source__startswith="rights:", month__gt=billed, month__lte=self.month)
        for source in sorted(set(posted.values_list("source", flat=True))):
            month = date.fromisoformat(f"{source.partition(':')[2]}-01")
            for entry in rights_due(month).changes():
                kind, agent = entry.account
                if kind == Holder.AGENT and (self.agents is None or agent in self.agents):
                    label = _CHANGED.format(right=entry.reference, month=month)
                    yield Item(agent, label, entry.cents, "registry:list", (Right.schema.name,))

    def _awards(self) -> Iterator[Item]:
        """Each award's first payment after this month. A firm right's is the registry's, which follows a transfer."""
        later = Award.objects.filter(month__gt=self.month, kw__gt=0).exclude(bid__kind=Bid.Kind.SELL)
        awards = {award.bid_id: award for award in later.select_related("bid", "call").order_by("-month")}.values()
        rights = {
            (row.right, month): (row.holder, row.payment_cents)
            for month in {award.month for award in awards}
            for row in Right.objects.on(month)
        }
        for award in awards:
            bid, agent, cents = award.bid, award.bid.agent, award.payment_cents
            if bid.kind == Bid.Kind.BUY:
                agent, cents = rights.get((bid.awarded_right, award.month), (agent, 0))
            if cents > 0 and (self.agents is None or agent in self.agents):
                label = _OF_MONTH.format(what=bid.awarded_right, month=award.month)
                yield Item(agent, label, cents, "calls:award", (award.call.code, bid.serial))

    @cached_property
    def standing_bids(self) -> list[Bid]:
        """The bids to buy that still wait for a result, the earliest first."""
        bids = Bid.objects.standing().filter(call__state=Call.State.ANNOUNCED).exclude(kind=Bid.Kind.SELL)
        found = [bid for bid in self._own(bids, "agent").select_related("call") if not bid.rejection]
        return sorted(found, key=lambda bid: (bid.placed_at, bid.pk))

    def _bids(self) -> Iterator[Item]:
        percent = self.settings.bid_percent
        for bid in self.standing_bids:
            label = _SHARE.format(call=bid.call.code, bid=bid.code, percent=percent, amount=usd(bid.amount_cents))
            yield Item(bid.agent, label, set_aside(bid.amount_cents, percent), "calls:bids", (bid.call.code,))
