"""Checks each award against the bid that it answers."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.inputs import SALE
from portal.months import hours_in, month_name
from portal.text import Text

_FINDING = Text("{month}, bid {bid}: {fault}.", "{month}, solicitud {bid}: {fault}.")
_NOT_ADMITTED = Text("it was not admitted, yet has an award", "no fue admitida, pero tiene asignación")
_TOO_MUCH = Text("the award is outside the MW bid", "la asignación está fuera de los MW solicitados")
_OVERCHARGED = Text("the payment is negative or above the bid", "el pago es negativo o supera lo ofertado")
_UNDERPAID = Text("the seller gets less than it asked", "el vendedor recibe menos de lo que pidió")
_LOSS_SUPPLY = Text("it injects more for losses than it offered", "inyecta para pérdidas más de lo que ofreció")
_OVERSOLD = Text("more of the right is sold than exists", "se vende más del derecho de lo que existe")


def award_findings(case: AuctionCase, month: date, bids: Mapping[str, Any], awards: Iterable[Any]) -> list[Text]:
    """What is wrong with a month's awards against their bids: in MW, in payment, or in what is injected for losses."""
    unsold = {right.right: right.kw for right in rows_of(case.existing_rights, month)}
    share = Fraction(hours_in(month), case.terms.hours)
    findings = []
    for award in awards:
        if bid := bids.get(award.bid):
            faults = list(_faults(award, bid, share, case.terms.loss_factor))
            if bid.kind == SALE and award.kw:
                unsold[bid.right] = unsold.get(bid.right, 0) - award.kw
                faults += [_OVERSOLD] if unsold[bid.right] < 0 else []
        else:
            faults = [_NOT_ADMITTED] if award.kw or award.payment_cents or award.loss_mw else []
        findings += [_FINDING.format(month=month_name(month), bid=award.bid, fault=fault) for fault in faults]
    return findings


def _faults(award: Any, bid: Any, share: Fraction, loss_factor: float) -> Iterator[Text]:
    if not 0 <= award.kw <= bid.kw:
        yield _TOO_MUCH
    offered = share * Fraction(int(bid.amount_cents) * int(award.kw), int(bid.kw))
    if bid.kind == SALE and (-award.payment_cents < offered or (award.payment_cents and not award.kw)):
        yield _UNDERPAID
    if bid.kind != SALE and not 0 <= award.payment_cents <= offered:
        yield _OVERCHARGED
    most = 0 if bid.kind == SALE else loss_factor * award.kw / 1000
    if not 0 <= award.loss_mw <= most + 1e-6:
        yield _LOSS_SUPPLY
