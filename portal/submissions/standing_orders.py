"""Declarations and offers that repeat until they are changed.

An order is filed for each day as that day's turn comes, through the same checks as any file, and gets a receipt.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db import transaction

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import MarketDay, Run, next_open_day
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.submissions import current_files
from portal.submissions.intake import submit
from portal.submissions.models import StandingOrder, StandingOrders, Submission, SubmissionKind
from portal.submissions.own_bids import Bids, bids_of, file_of, valid_on
from portal.text import Text

_DAY = timedelta(days=1)
_WHAT: dict[str, Text] = {
    SubmissionKind.DECLARATIONS: Text("declarations", "declaraciones"),
    SubmissionKind.OFFERS: Text("offers", "ofertas"),
}
_NOTHING = Text("You have no {what} for {day:%d/%m/%Y} to repeat.", "No tiene {what} del {day:%d/%m/%Y} que repetir.")
_NONE_STANDS = Text("You have no standing {what}.", "No tiene {what} permanentes.")
_PLACED = Text(
    "The {what} of {day:%d/%m/%Y} repeat every day from {first:%d/%m/%Y}.",
    "Las {what} del {day:%d/%m/%Y} se repiten cada día desde el {first:%d/%m/%Y}.",
)
_STOPPED = Text(
    "The standing {what} stop from {first:%d/%m/%Y}.", "Las {what} permanentes cesan desde el {first:%d/%m/%Y}."
)
_FAILED = Text(
    "Your standing {what} were not accepted for {day:%d/%m/%Y}. See why in receipt {number}.",
    "Sus {what} permanentes no se aceptaron para el {day:%d/%m/%Y}. Vea el motivo en el acuse {number}.",
)
_DOUBTED = Text(
    "Your standing {what} were filed for {day:%d/%m/%Y}, but receipt {number} has something for you to check.",
    "Sus {what} permanentes se presentaron para el {day:%d/%m/%Y}, pero el acuse {number} tiene algo que revisar.",
)


def repeat(day: date, kind: str, *, user: User) -> StandingOrder:
    """Repeat what counts for an agent on a day, on every later day whose gate is still open."""
    if not (bids := planned_bids(user, day, kind)):
        raise Refused(_NOTHING.format(what=_WHAT[kind], day=day))
    return _place(user, kind, max(day + _DAY, next_open_day()), bids, day)


def stop(kind: str, *, user: User, after: date = date.min) -> StandingOrder:
    """Stop repeating, now or `after` a day. What the order has filed for an open day from then on is withdrawn."""
    if not any(order.kind == kind for order in in_force(user)):
        raise Refused(_NONE_STANDS.format(what=_WHAT[kind]))
    return _place(user, kind, max(after + _DAY, next_open_day()), [], None)


def _place(user: User, kind: str, first: date, bids: Bids, source: date | None) -> StandingOrder:
    who = {"organisation": user.organisation, "user": user, "placed_at": clock.now()}
    text = (_PLACED if bids else _STOPPED).format(what=_WHAT[kind], day=source, first=first)
    with transaction.atomic():
        order = StandingOrder.objects.create(kind=kind, first_day=first, copied_from=source, rows=list(bids), **who)
        audit(user, "standing_order.placed" if bids else "standing_order.stopped", text)
    # A later day may have been filed already, before EOR reopened an earlier one.
    filed = Submission.objects.filter(order__organisation=user.organisation, kind=kind, day__gte=first)
    for day in sorted({first, *filed.values_list("day", flat=True)}):
        _file(day, StandingOrder.objects.visible_to(user), early=day != first)
    return order


def in_force(user: User) -> list[StandingOrder]:
    """An agent's orders that hold for some day that is still open: the present one, and any that starts later."""
    start, found = next_open_day(), dict[str, list[StandingOrder]]()
    for order in StandingOrder.objects.visible_to(user).defer("rows"):
        earlier = [old for old in found.get(order.kind, ()) if max(old.first_day, start) < order.first_day]
        found[order.kind] = [*earlier, order]
    return [order for orders in found.values() for order in orders if order.copied_from]


def order_for(user: User, day: date, kind: str) -> StandingOrder | None:
    """The order that holds for an agent on a day, unless it is one to stop."""
    orders = _holding(MarketDay.of(day), StandingOrder.objects.visible_to(user).filter(kind=kind).defer("rows"))
    return next((order for order in orders if order.copied_from), None)


def planned_bids(user: User, day: date, kind: str) -> Bids:
    """What counts for an agent on a day, with its standing order if that is still to be filed."""
    agent = user.organisation.code
    bids, files = bids_of(agent, day, kind), current_files.sources(current_files.standing(day, kind)).get(agent, {})
    order = None if "" in files else order_for(user, day, kind)
    if not order or not MarketDay.of(day).is_open or order.receipts.filter(day=day).exists():
        return bids
    return [*(row for row in valid_on(day, kind, order.rows)[0] if row["contract"] not in files), *bids]


def holding_on(gate: MarketDay) -> set[tuple[int, str]]:
    """Each organisation's id and kind of file that a standing order covers on a day."""
    orders = _holding(gate, StandingOrder.objects.defer("rows"))
    return {(order.organisation_id, order.kind) for order in orders if order.copied_from}


def _holding(gate: MarketDay, orders: Iterable[StandingOrder]) -> list[StandingOrder]:
    timely = (order for order in orders if order.first_day <= gate.date and order.placed_at < gate.closes_at)
    return list({(order.organisation_id, order.kind): order for order in timely}.values())


def file_due() -> None:
    """File the orders for the next open day, and for any day since today that was missed."""
    if StandingOrder.objects.exists():
        today = clock.today()
        for ahead in range((next_open_day() - today).days + 1):
            file_for(today + ahead * _DAY)


def file_for(day: date) -> None:
    """File each order that holds for a day, if that day's turn has come. It is safe to call again, or twice at once."""
    _file(day, StandingOrder.objects.all())


def _file(day: date, orders: StandingOrders, early: bool = False) -> None:
    if not (begun := list(orders.filter(first_day__lte=day).defer("rows"))):
        return
    gate = MarketDay.of(day)
    receipts = Submission.objects.filter(day=day).exclude(order=None)
    filed = set(receipts.values_list("order", "organisation", "kind"))
    done, repeating = {order for order, _, _ in filed}, {(organisation, kind) for _, organisation, kind in filed}
    due = [order for order in _holding(gate, begun) if order.pk not in done]
    due = [order for order in due if order.copied_from or (order.organisation_id, order.kind) in repeating]
    if not due or (gate.is_open and not early and day > next_open_day()):
        return
    # Once a day is published, only a reopening takes anything more.
    if not gate.is_open and Run.objects.published().filter(date=day).exists():
        return
    spoken_for = {kind: _with_own_file(day, kind) for kind in {order.kind for order in due}}
    for order in due:
        if order.organisation.code not in spoken_for[order.kind]:
            _file_one(order, gate)


def _with_own_file(day: date, kind: str) -> set[str]:
    """The agents for which a whole file was sent for the day itself."""
    files = current_files.last_files(day, kind)
    return {agent for file in files if not file.contract and not file.order_id for agent in file.agents}


def _file_one(order: StandingOrder, gate: MarketDay) -> None:
    day = gate.date
    bids, lost = valid_on(day, order.kind, order.rows)
    # An order that was placed in time does not miss the gate because the portal was late in filing it.
    at = clock.now() if gate.offers_may_change else order.placed_at
    how: dict[str, Any] = {"typed": True, "notes": lost, "order": order, "received_at": at}
    name, key = f"permanente-{order.pk}.csv", f"standing-order:{order.pk}:{day}"
    receipt = submit(order.user, day, order.kind, file_of(order.kind, bids), name, key, **how)
    failed = receipt.state != Submission.State.ACCEPTED
    if failed or lost or receipt.flags:
        text = (_FAILED if failed else _DOUBTED).format(what=_WHAT[order.kind], day=day, number=receipt.pk)
        notify([order.organisation], f"standing:{receipt.pk}", text, receipt.get_absolute_url())
