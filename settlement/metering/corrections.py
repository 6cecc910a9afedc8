"""Values a measurement error, and posts it to the ledger as an adjustment (annex E, 5.1.1 and 5.2)."""

from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd

from auctions.energy.tables import PRICES
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.exact import divide, mw, usd
from portal.filings import deadlines, dockets
from portal.market import BORDERS
from portal.problems import Refused
from portal.text import Text
from settlement.ledger.entries import Account, Concept, Entry
from settlement.ledger.posting import books, post
from settlement.metering import rules
from settlement.metering.hours import hours_of
from settlement.metering.models import Audit, Correction, Failure, day_of

_ERROR = Text(
    "{code}'s meter had an error of {error:+g} %. Of {measured:,} MWh net delivered {days}, {excess:,} MWh were error, "
    "valued at {price}.",
    "El medidor de {code} tenía un error de {error:+g} %. De {measured:,} MWh netos entregados {days}, {excess:,} MWh "
    "fueron error, valorizados a {price}.",
)
_ON = Text("on {day:%d/%m/%Y}", "el {day:%d/%m/%Y}")
_BETWEEN = Text("from {first:%d/%m/%Y} to {last:%d/%m/%Y}", "del {first:%d/%m/%Y} al {last:%d/%m/%Y}")
_FIXED, _HOURLY = (
    Text("{price} USD/MWh", "{price} USD/MWh"),
    Text("each hour's nodal price", "precio nodal de cada hora"),
)
_VALUED = Text(
    "Measurement error at {code}, valued by EOR: {reason}",
    "Error de medición en {code}, valorizado por el EOR: {reason}",
)
_POSTED = Text("Valued at {amount:,} USD, against {area}.", "Valorizado en {amount:,} USD, frente a {area}.")
_NO_ERROR = Text("This failure is not a measurement error.", "Esta falla no es un error de medición.")
_NO_AUDIT = Text(
    "No audit measured this error: give its amount.", "Ninguna auditoría midió este error: indique su monto."
)
_NO_NEIGHBOUR = Text(
    "The counterpart must be another OS/OM, whose area borders the point's.",
    "La contraparte debe ser otro OS/OM, de un área vecina a la del punto.",
)
_SPAN = Text(
    "The correction must start between {first:%d/%m/%Y} and the eve of the audit: it goes back two months at most, "
    "and not past the meter's previous audit.",
    "La corrección debe empezar entre el {first:%d/%m/%Y} y la víspera de la auditoría: retrocede dos meses como "
    "máximo, y no más allá de la auditoría anterior del medidor.",
)
_NO_PRICE = Text(
    "The point's node has no published price for period {period} of {day:%d/%m/%Y}. Give a price.",
    "El nodo del punto no tiene precio publicado en el periodo {period} del {day:%d/%m/%Y}. Indique un precio.",
)


def neighbours(area: str) -> list[str]:
    return [other for ends in BORDERS.values() if area in ends for other in ends if other != area]


def earliest_day(audit: Audit) -> date:
    before = audit.point.audits.filter(meter=audit.meter, day__lt=audit.day).order_by("day").last()
    return max(rules.earliest_correction(audit.day), before.day if before else audit.point.since)


def correct(failure: Failure, *, user: User, first_day: date, counterpart: str, price_cents: int | None) -> Correction:
    """The audit's error on each hour, up to its day, in which that meter was the official one."""
    audit, point = failure.audit, failure.point
    if audit is None:
        raise Refused(_NO_AUDIT)
    if not earliest_day(audit) <= first_day < audit.day:
        raise Refused(_SPAN.format(first=earliest_day(audit)))
    hours = hours_of(point, first_day, audit.day - timedelta(days=1))
    hours = hours[hours["source"] == audit.meter]
    excess = [rules.excess_kwh(int(kwh), audit.error_percent) for kwh in hours["official_kw"]]
    prices = _published_prices(point.node, hours) if price_cents is None else [price_cents] * len(hours)
    hours = hours.assign(excess=excess, cents=[divide(k * p, 1000) for k, p in zip(excess, prices, strict=True)])

    def explained(rows: pd.DataFrame, days: Text) -> Text:
        price = _HOURLY if price_cents is None else _FIXED.format(price=usd(price_cents))
        energies = {"measured": mw(rows["official_kw"].sum()), "excess": mw(rows["excess"].sum())}
        return _ERROR.format(code=point.code, error=audit.error_percent, days=days, price=price, **energies)

    daily = [
        (day, int(rows["cents"].sum()), explained(rows, _ON.format(day=day))) for day, rows in hours.groupby("day")
    ]
    whole = explained(hours, _BETWEEN.format(first=first_day, last=audit.day - timedelta(days=1)))
    return _post(failure, counterpart, daily, whole, user)


def value(failure: Failure, *, user: User, amount_cents: int, counterpart: str, reason: str) -> Correction:
    """The annex gives no formula for a meter that was out, so the amount is EOR's. Zero closes the matter."""
    text = _VALUED.format(code=failure.point.code, reason=reason)
    return _post(failure, counterpart, [(day_of(failure.started_at), amount_cents, text)], text, user)


def _published_prices(node: str, hours: pd.DataFrame) -> list[int]:
    known: dict[tuple[date, int], int] = {}
    for run in Run.objects.current().filter(date__in=set(hours["day"])):
        prices = run.table(PRICES)
        known |= {(run.date, row.period): row.price_cents for row in prices[prices["node"] == node].itertuples()}
    wanted = list(zip(hours["day"], hours["period"], strict=True))
    for day, period in wanted:
        if (day, period) not in known:
            raise Refused(_NO_PRICE.format(day=day, period=period))
    return [known[hour] for hour in wanted]


def _post(
    failure: Failure, counterpart: str, amounts: Sequence[tuple[date, int, Text]], explanation: Text, user: User
) -> Correction:
    point, total = failure.point, sum(cents for _, cents, _ in amounts)
    if not failure.is_error:
        raise Refused(_NO_ERROR)
    if counterpart not in neighbours(point.area):
        raise Refused(_NO_NEIGHBOUR)
    entries = [
        Entry(Account.operator(area), Concept.METERING, sign * cents, day, None, f"SIMEC-{failure.pk}", text)
        for day, cents, text in amounts
        for area, sign in ((point.area, 1), (counterpart, -1))
    ]
    with books():
        posting = post(
            source=f"metering:{failure.pk}",
            entries=entries,
            month=min((day for day, _, _ in amounts), default=clock.today()),
            not_before=clock.today(),
            description=failure.docket.text,
            url=failure.get_absolute_url(),
            user=user,
        )
        dockets.admit(failure.docket, [counterpart], dockets.READER)
        text = _POSTED.format(amount=usd(total), area=counterpart)
        dockets.record(failure.docket, user, "meter.corrected", text, tell=[point.area, counterpart])
        deadlines.meet(failure.docket, "value")
        return Correction.objects.create(
            failure=failure,
            counterpart=counterpart,
            amount_cents=total,
            explanation=explanation.as_json(),
            booked_in=posting.month if posting else None,
        )
