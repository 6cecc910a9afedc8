"""Publishes a verified clearing: its bids are unsealed, and its awards become rights."""

from datetime import date
from fractions import Fraction

from django.urls import reverse

from auctions.rights.calc.case import rows_of
from auctions.rights.calc.inputs import EXISTING_RIGHTS, FIRM, SALE
from auctions.rights.calc.results import ALLOCATIONS, REJECTED
from auctions.rights.calls import existing_rights
from auctions.rights.models import Award, Bid, Call, Clearing
from auctions.rights.signals import call_published
from auctions.rights.stages import agents, at_stage
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import divide, rounded
from portal.months import last_day
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Right
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.locks import exclusively

_NOT_CLEARED = Text("The call has no finished clearing.", "La convocatoria no tiene una asignación terminada.")
_VIOLATED = Text(
    "The result failed its complementary verification, so it cannot be published.",
    "El resultado no superó la verificación complementaria, por lo que no puede publicarse.",
)
_STALE = Text(
    "The existing rights have changed since this clearing, so it may no longer fit. Clear the call again.",
    "Los derechos existentes cambiaron desde esta ejecución, por lo que podría no ser factible. Ejecútela de nuevo.",
)
_PUBLISHED = Text("The result of {code} is published.", "El resultado de la asignación {code} está publicado.")


def obstacle(call: Call, clearing: Clearing | None) -> Text | None:
    """Why a closed call's latest clearing cannot be published, if it cannot."""
    if clearing is None or not clearing.record:
        return _NOT_CLEARED
    if clearing.state != "verified":
        return _VIOLATED
    held = clearing.stored("case")[f"{EXISTING_RIGHTS.name}.csv"].read()
    return _STALE if held != to_csv(EXISTING_RIGHTS, existing_rights(call)) else None


def publish(call: Call, user: User) -> None:
    """Publish a closed call's latest clearing. Raises `Refused` with its `obstacle`, if it has one."""
    # The registry's lock keeps two calls for one month from both selling the same capacity.
    with at_stage(call, "closed"), exclusively("registry"):
        clearing = call.clearings.first()
        if reason := obstacle(call, clearing):
            raise Refused(reason)
        assert clearing
        awards = _unseal(call, clearing)
        _register(call, [award for award in awards if award.kw], user)
        Award.objects.bulk_create(awards)
        call.state, call.result, call.published_at = Call.State.PUBLISHED, clearing, clock.now()
        call.save()
        audit(user, "call.published", text := _PUBLISHED.format(code=call.code))
        bidders = agents().filter(code__in=call.bids.standing().values("agent"))
        notify(bidders, f"call:{call.pk}:published", text, reverse("calls:bids", args=[call.code]))
        call_published.send(Call, call=call, user=user)


def _unseal(call: Call, clearing: Clearing) -> list[Award]:
    bids = {bid.code: bid for bid in call.bids.standing()}
    for serial, bid in enumerate(bids.values(), 1):
        bid.serial = serial
    for row in rows_of(clearing.table(REJECTED)):
        bids[row.bid].rejection = Text(row.detail, row.detail_es).as_json()
    awards = []
    for row in rows_of(clearing.table(ALLOCATIONS)):
        bid = bids[row.bid]
        if row.kw and bid.kind != SALE:
            bid.awarded_right = f"{bid.kind}-{call.code}-{bid.serial:03d}"
        said = {name: getattr(row, name) for name in ("month", "kw", "payment_cents", "limited_by", "limited_test")}
        awards.append(Award(call=call, bid=bid, unregistered_cents=row.payment_cents * (bid.kind != FIRM), **said))
    Bid.objects.bulk_update(bids.values(), ["serial", "rejection", "awarded_right"])
    return awards


def _register(call: Call, awards: list[Award], user: User) -> None:
    bought = [award for award in awards if award.bid.kind == FIRM]
    rows = Right.schema.frame(
        (
            a.bid.awarded_right,
            a.bid.agent,
            a.bid.injection_node,
            a.bid.withdrawal_node,
            a.kw,
            call.called_on,
            a.payment_cents,
        )
        for a in bought
    )
    if bought:
        rows = rows.assign(valid_from=[a.month for a in bought], valid_to=[last_day(a.month) for a in bought])
        put(Right, rows, call.first_month, last_day(call.calendar[-1]), user)
    for award in awards:
        if award.bid.kind == SALE:
            award.unregistered_cents += _take_back(award.bid.right, award.kw, award.month, last_day(award.month), user)


def _take_back(right: str, kw: int, first: date, last: date, user: User) -> int:
    """Take the kW that were sold off a right in the registry, and return the cents taken off its payment.

    A right that is partly sold keeps its payment per MW, on which refunds rest. Like the payment, what is taken off
    counts for the days on which the right holds.
    """
    released = Fraction()
    for row in list(Right.objects.between(first, last).filter(right=right, kw__gt=0).order_by("valid_from")):
        left = max(0, row.kw - kw)
        payment = divide(row.payment_cents * left, row.kw)
        rows = Right.schema.frame([row.values | {"kw": left, "payment_cents": payment}])
        start, end = max(first, row.valid_from), min(last, row.valid_to or last)
        put(Right, rows, start, end, user)
        released += Fraction((row.payment_cents - payment) * ((end - start).days + 1), last.day)
    return rounded(released)
