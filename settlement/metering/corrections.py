"""Values a measurement error, and posts it to the ledger as an adjustment (annex E, 5.1.1 and 5.2)."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

import pandas as pd

from auctions.predispatch.calc.tables import PRICES
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.exact import divide, mw, usd
from portal.filings import deadlines, dockets
from portal.market import BORDERS, MARKET_TIME, day_of, period_start
from portal.problems import Refused
from portal.text import Text
from settlement.ledger.calc.entries import Account, Concept, Entry
from settlement.ledger.posting import books, post
from settlement.metering.calc import rules
from settlement.metering.failures import within_class_error
from settlement.metering.hours import HOUR, hours_of, owed_hours
from settlement.metering.models import Audit, Correction, Failure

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
    "The correction must start between {first:%d/%m/%Y} and the eve of the audit: it goes back to the last reading "
    "sent to EOR, two months at most, and not past the meter's previous audit.",
    "La corrección debe empezar entre el {first:%d/%m/%Y} y la víspera de la auditoría: retrocede hasta la última "
    "lectura enviada al EOR, dos meses como máximo, y no más allá de la auditoría anterior del medidor.",
)
_LAST_SENT = Text("the last reading sent to EOR", "la última lectura enviada al EOR")
_TWO_MONTHS = Text("the limit of two months", "el límite de dos meses")
_PREVIOUS = Text("the meter's previous audit", "la auditoría anterior del medidor")
_IN_SERVICE = Text("the point's entry into service", "la entrada en servicio del punto")
_GROUNDS = Text(
    "{text} The error exceeds the theoretical {limit:g} %. It may be adjusted from {start:%d/%m/%Y %H:%M}: {reason}.",
    "{text} El error supera el teórico de {limit:g} %. Puede ajustarse desde el {start:%d/%m/%Y %H:%M}: {reason}.",
)
_UNREAD = Text(
    "Hours from {first:%d/%m/%Y} to the audit with no reading yet: {count}. The correction leaves them out. "
    "Post it again once they are uploaded.",
    "Horas sin lectura entre el {first:%d/%m/%Y} y la auditoría: {count}. La corrección no las incluye. "
    "Asiéntela de nuevo cuando se carguen.",
)
_NO_PRICE = Text(
    "The point's node has no published price for period {period} of {day:%d/%m/%Y}. Give a price.",
    "El nodo del punto no tiene precio publicado en el periodo {period} del {day:%d/%m/%Y}. Indique un precio.",
)


def neighbours(area: str) -> list[str]:
    return [other for ends in BORDERS.values() if area in ends for other in ends if other != area]


class LookBack(NamedTuple):
    """How far back an audited error is adjusted, and what stops it there."""

    start: datetime
    reason: Text


def look_back(audit: Audit) -> LookBack:
    """From when an audited error is adjusted.

    That is the last reading sent to EOR, two months back at most (5.1.1), and never before the meter's previous audit
    or the point's entry into service.
    """
    before = audit.point.audits.filter(meter=audit.meter, day__lt=audit.day).order_by("day").last()
    days = [(before.day, _PREVIOUS)] if before else []
    days += [(rules.earliest_correction(audit.day), _TWO_MONTHS), (audit.point.since, _IN_SERVICE)]
    limits = [LookBack(sent, _LAST_SENT)] if (sent := _last_reading_sent(audit)) else []
    limits += [LookBack(period_start(day, 0), reason) for day, reason in days]
    return max(limits, key=lambda limit: limit.start)


def _last_reading_sent(audit: Audit) -> datetime | None:
    """The end of the meter's last whole hour in the files that EOR had before the audit's day."""
    sent = audit.point.days.filter(meter=audit.meter, upload__at__lt=period_start(audit.day, 0))
    recent = sent.filter(day__gte=rules.earliest_correction(audit.day)).values_list("day", "hourly_wh")
    read = [(day, hour) for day, hourly in recent for hour, wh in enumerate(hourly) if wh is not None]
    return period_start(*max(read)) + HOUR if read else None


def earliest_day(audit: Audit) -> date:
    return day_of(look_back(audit).start)


def correct(
    failure: Failure, *, user: User, first_day: date | None = None, counterpart: str, price_cents: int | None
) -> Correction:
    """Value an audited error and post it, between the point's OS/OM and the neighbour `counterpart`.

    It covers each hour of the look-back in which that meter was the official one, at `price_cents` or else at the
    hour's published price. From the audit's day until the error is mended the meter is not official (6.3), so nothing
    is left to adjust.
    """
    audit, point = failure.audit, failure.point
    if audit is None:
        raise Refused(_NO_AUDIT)
    if not audit.is_adjustable:
        raise Refused(within_class_error(audit))
    start, reason = look_back(audit)
    first_day = first_day or day_of(start)
    if not day_of(start) <= first_day < audit.day:
        raise Refused(_SPAN.format(first=day_of(start)))
    hours = hours_of(point, first_day, audit.day - timedelta(days=1))
    hours = hours[(hours["day"] > day_of(start)) | (hours["period"] >= start.astimezone(MARKET_TIME).hour)]
    unread, hours = owed_hours(hours), hours[hours["source"] == audit.meter]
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
    whole = _GROUNDS.format(text=whole, limit=audit.class_error_percent, start=start, reason=reason)
    if unread:
        whole = Text("{a} {b}", "{a} {b}").format(a=whole, b=_UNREAD.format(first=first_day, count=unread))
    return _post(failure, counterpart, daily, whole, user)


def value(failure: Failure, *, user: User, amount_cents: int, counterpart: str, reason: str) -> Correction:
    """Post the amount at which EOR values a measurement error. The annex gives no formula for a meter that was out.

    Zero closes the matter.
    """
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
