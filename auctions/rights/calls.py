"""A call's life before it is cleared: drafted, announced, closed, or called off."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

import pandas as pd

from auctions.rights import guarantees
from auctions.rights.calc import inputs
from auctions.rights.calc.announcement import announced
from auctions.rights.calc.borders import on_offer
from auctions.rights.calc.case import AuctionCase
from auctions.rights.calc.doubts import doubts_on_tables
from auctions.rights.calc.folder import auction_case_files, auction_problems
from auctions.rights.calc.minimums import borrow_from_neighbours, by_month
from auctions.rights.calc.results import BORDER_SUMMARY
from auctions.rights.models import Award, Call
from auctions.rights.sources import KEPT
from auctions.rights.stages import agents, at_stage
from auctions.rights.stored_files import store_all
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.market import BORDERS, MARKET_TIME, period_start
from portal.months import add_months, last_day, month_name
from portal.notices.delivery import notify
from portal.problems import Refused, refuse_if_any
from portal.registry.models import Line, Node, Right
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.locks import exclusively

MONTHS_AHEAD = 24

_TOO_EARLY = Text(
    "The first month may be at most {months} months ahead.", "El primer mes puede estar a lo sumo a {months} meses."
)
_EXISTS = Text("Call {code} already exists.", "La convocatoria {code} ya existe.")
_BAD_CLOSE = Text(
    "Bids must close in the future, and before the first month begins.",
    "El cierre de solicitudes debe ser futuro y anterior al inicio del primer mes.",
)
_NO_NETWORK = Text("The registry has no network for {month}.", "El registro no tiene red para {month}.")
_NO_CAPACITY = Text(
    "Every border needs a capacity in every month, and these have none: {gaps}. Upload studies or capacities.",
    "Toda frontera necesita capacidad en cada mes, y estas no la tienen: {gaps}. Cargue estudios o capacidades.",
)
_NO_MINIMUMS = Text(
    "No past or projected prices were given, so the call has no minimum prices.",
    "No se dieron precios históricos ni proyectados, por lo que la convocatoria no tiene precios mínimos.",
)
_ALREADY_CLEARED = Text(
    "The call has been cleared, so it cannot reopen. Call it off and make a new one.",
    "La asignación ya se ejecutó, por lo que no puede reabrirse. Cancele la convocatoria y cree otra.",
)
_DRAFTED = Text("Draft of call {code} saved", "Borrador de la convocatoria {code} guardado")
_DISCARDED = Text("Draft of call {code} discarded", "Borrador de la convocatoria {code} descartado")
_CLOSES = Text(
    "Call {code} takes bids until {at:%d/%m/%Y %H:%M}.",
    "La convocatoria {code} recibe solicitudes hasta el {at:%d/%m/%Y a las %H:%M}.",
)
_CLOSED = Text(
    "Bids for {code} were closed early.", "La recepción de solicitudes de {code} se cerró antes de lo previsto."
)
_CANCELLED = Text("Call {code} was called off: {reason}", "La convocatoria {code} fue cancelada: {reason}")


def create(user: User, kind: str, first_month: date, **terms: Any) -> Call:
    """Draft a call. It starts with the studies and past prices of the last one."""
    if first_month > add_months(clock.today(), MONTHS_AHEAD):
        raise Refused(_TOO_EARLY.format(months=MONTHS_AHEAD))
    code = f"{kind[0].upper()}{first_month:%y%m}"
    with exclusively("calls"):
        same = Call.objects.filter(code__startswith=code)
        if same.exclude(state=Call.State.CANCELLED).exists():
            raise Refused(_EXISTS.format(code=code))
        code += f"-{same.count() + 1}" if same else ""
        call = Call(code=code, kind=kind, first_month=first_month.replace(day=1), **terms)
        _check_close(call)
        call.save()
        if last := Call.objects.public().order_by("called_on", "pk").last():
            carried = (inputs.STUDIES, inputs.MONTHLY_PRICES, inputs.DISCARDED_PERIODS)
            call.input_files.set(last.input_files.filter(name__in=[f"{schema.name}.csv" for schema in carried]))
        audit(user, "call.drafted", _DRAFTED.format(code=code))
    return call


def change(call: Call, user: User, **terms: Any) -> None:
    with at_stage(call, "draft"):
        for name, value in terms.items():
            setattr(call, name, value)
        _check_close(call)
        call.save()
        audit(user, "call.drafted", _DRAFTED.format(code=call.code))


def discard(call: Call, user: User) -> None:
    with at_stage(call, "draft"):
        audit(user, "call.discarded", _DISCARDED.format(code=call.code))
        call.delete()


def _check_close(call: Call) -> None:
    if not clock.now() < call.closes_at <= period_start(call.first_month, 0):
        raise Refused(_BAD_CLOSE)


def existing_rights(call: Call) -> pd.DataFrame:
    """The rights now held in the call's months. One that holds for part of a month counts for all of it."""
    held: dict[tuple[date, str], tuple] = {}
    for month in call.calendar:
        for row in Right.objects.between(month, last_day(month)).order_by("kw"):
            held[month, row.right] = row.injection_node, row.withdrawal_node, row.kw, inputs.FIRM, row.holder
    awards = Award.objects.filter(month__in=call.calendar, kw__gt=0).select_related("bid")
    for award in awards.filter(bid__kind=inputs.FINANCIAL):
        bid = award.bid
        sold = sum(sale.kw for sale in awards.filter(bid__right=bid.awarded_right, month=award.month))
        held[award.month, bid.awarded_right] = (
            bid.injection_node,
            bid.withdrawal_node,
            award.kw - sold,
            bid.kind,
            bid.agent,
        )
    return inputs.EXISTING_RIGHTS.frame((*key, *row) for key, row in sorted(held.items()) if row[2])


def preview(call: Call) -> tuple[AuctionCase, list[Text]]:
    """What announcing a draft now would publish, and its warnings. Raises `BadInput` or `Refused` if it cannot be."""
    nodes, lines = (model.objects.on(call.first_month).frame() for model in (Node, Line))
    if lines.empty:
        raise Refused(_NO_NETWORK.format(month=month_name(call.first_month)))
    given = {schema.name: call.given(schema) for schema in (*KEPT, inputs.DISCARDED_PERIODS)}
    case = AuctionCase(call.terms, nodes, lines, existing_rights=existing_rights(call), **given)
    refuse_if_any(auction_problems(vars(case)))
    drafted, (case, warnings) = case, announced(case)
    warnings += doubts_on_tables(drafted, case)
    _check_capacities(case)
    prices = borrow_from_neighbours(by_month(case.projected_prices), lines)
    projected = inputs.PROJECTED_PRICES.frame((m, *row) for m in sorted(prices) for row in sorted(prices[m].items()))
    case = replace(case, studies=case.studies[:0], monthly_prices=case.monthly_prices[:0], projected_prices=projected)
    return case, warnings + [_NO_MINIMUMS] * projected.empty


def _check_capacities(case: AuctionCase) -> None:
    areas, given = (
        set(case.nodes["area"]),
        set(zip(case.capacities["month"], case.capacities["constraint"], strict=True)),
    )
    borders = [name for name, ends in BORDERS.items() if areas.issuperset(ends)]
    if gaps := [f"{b} {month_name(m)}" for m in case.terms.calendar for b in borders if (m, b) not in given]:
        raise Refused(_NO_CAPACITY.format(gaps=", ".join(gaps[:6]) + "…" * (len(gaps) > 6)))


def announce(call: Call, user: User) -> None:
    """Publish the capacities, minimum prices and existing rights, and open the call for bids."""
    with at_stage(call, "draft"):
        _check_close(call)
        case, warnings = preview(call)
        files = auction_case_files(case) | {f"{BORDER_SUMMARY.name}.csv": to_csv(BORDER_SUMMARY, on_offer(case))}
        call.announced_files.set(store_all(files))
        call.state, call.called_on = Call.State.ANNOUNCED, case.terms.called_on
        call.warnings = [warning.as_json() for warning in warnings]
        _tell(call, user, "announced", _CLOSES)


def move_close(call: Call, closes_at: datetime | None, user: User) -> None:
    """Move the close of bids, which may reopen the call; with no moment, close it now.

    Once it has been cleared, somebody has seen the flows that the bids cause, so it cannot reopen.
    """
    with at_stage(call, "open", "closed") if closes_at else at_stage(call, "open"):
        if call.clearings.exists():
            raise Refused(_ALREADY_CLEARED)
        call.closes_at = closes_at or clock.now()
        if closes_at:
            _check_close(call)
            guarantees.undo(call)
        _tell(call, user, "close_moved", _CLOSES if closes_at else _CLOSED)


def cancel(call: Call, reason: str, user: User) -> None:
    """Call off an announced call. Its bids stay sealed for ever."""
    with at_stage(call, "open", "closed"):
        call.state, call.cancellation = Call.State.CANCELLED, reason
        _tell(call, user, "cancelled", _CANCELLED)


def _tell(call: Call, user: User, event: str, text: Text) -> None:
    call.save()
    text = text.format(code=call.code, at=call.closes_at.astimezone(MARKET_TIME), reason=call.cancellation)
    audit(user, f"call.{event}", text)
    notify(agents(), f"call:{call.pk}:{event}:{call.closes_at.timestamp()}", text, call.get_absolute_url())
