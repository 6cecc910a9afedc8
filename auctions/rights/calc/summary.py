"""The figures and warnings of an auction's `run.json`."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from auctions.rights.calc.case import Terms
from auctions.rights.calc.clearing.month import MonthTables
from auctions.rights.calc.results import LOSSES
from auctions.rights.calc.screening import Screening
from auctions.rights.calc.verify.month import MonthCheck
from portal.exact import usd
from portal.months import month_name, month_ranges
from portal.text import Text

REVENUES = {
    "ivdt_usd": "payment_cents",
    "ivdt_group_limits_priced_usd": "payment_group_limits_priced_cents",
    "ivdt_group_limits_free_usd": "payment_group_limits_free_cents",
}

_TWO_READINGS = Text(
    "A transfer limit without netting (4.1) binds alone in {months}. The revenue is {free:,} USD if it sets no price, "
    "as EOR reads the rule, and {priced:,} USD if it does. This call takes the {reading}.",
    "Un límite de transferencia sin neteo (4.1) se activa solo en {months}. El IVDT es de {free:,} USD si no define "
    "precios, según el criterio del EOR, y de {priced:,} USD si los define. Esta convocatoria aplica {reading}.",
)
_READINGS = {
    False: Text("first; `price_group_limits` chooses the second", "lo primero; `price_group_limits` elige lo segundo"),
    True: Text("second", "lo segundo"),
}
_WAIVED = Text(
    "Minimum prices are waived: there are more than two bidders, and all bids together would put {mw:,.3f} MW on "
    "{border} in {month}, beyond its capacity.",
    "No se exigen precios mínimos: hay más de dos oferentes, y todas las solicitudes juntas llevarían {mw:,.3f} MW "
    "por {border} en {month}, más que su COTDT.",
)
_INHERITED = Text(
    "{month}: the existing rights alone exceed {limits}. The awards make it no worse.",
    "{month}: los derechos existentes por sí solos exceden {limits}. La asignación no lo agrava.",
)
_DEAR = Text(
    "{month}: the shadow price of {limit}, {price:,.2f} USD per MW, is over {times} times the highest bid. The bids "
    "reach that limit only slightly, through losses or a distant loop. No buyer pays more than its bid, but check the "
    "limit before publishing.",
    "{month}: el precio sombra de {limit}, {price:,.2f} USD por MW, supera en {times} veces la oferta más alta. Las "
    "solicitudes apenas afectan a ese límite, por las pérdidas o por un lazo lejano. Ningún comprador paga más de lo "
    "que ofreció, pero revise el límite antes de publicar.",
)
_DEAR_TIMES = 20


def month_summary(month: date, cleared: MonthTables, verdict: MonthCheck) -> dict[str, Any]:
    awards, checked = cleared.allocations, verdict.table
    return {
        "month": month_name(month),
        **{name: str(usd(sum(awards[field].tolist()))) for name, field in REVENUES.items()},
        "iterations": cleared.iterations,
        "first_step_mw": _step(cleared.first_step_mw),
        "last_step_mw": _step(cleared.last_step_mw),
        "inherited": checked.loc[checked["status"] == "inherited", "constraint"].tolist(),
        "findings": [finding.as_json() for finding in verdict.findings],
        "dearest": _dearest(cleared),
    }


def _dearest(cleared: MonthTables) -> dict[str, Any] | None:
    """The limit with the highest shadow price, if that is far beyond every bid."""
    limits = cleared.constraints[cleared.constraints["constraint"] != LOSSES]
    if not len(dear := limits[limits["shadow_price"] > _DEAR_TIMES * cleared.highest_bid]):
        return None
    names = dear.loc[dear["shadow_price"] == dear["shadow_price"].max(), "constraint"]
    return {"limit": ", ".join(sorted(set(names))), "price": float(dear["shadow_price"].max())}


def _step(mw: float | None) -> float | None:
    return None if mw is None else round(mw, 6)


def _total(months: Sequence[Mapping[str, Any]], name: str) -> Decimal:
    return sum((Decimal(month[name]) for month in months), Decimal())


def facts(terms: Terms, screening: Screening, months: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    return {
        "command": "auction",
        "called_on": terms.called_on.isoformat(),
        "rules": terms.rules.name,
        "loss_factor": terms.loss_factor,
        "price_group_limits": terms.price_group_limits,
        **({"group_limits_as_printed": True} if terms.group_limits_as_printed else {}),
        "bids_admitted": len(screening.admitted),
        "bids_rejected": len(screening.rejected),
        "bidders": screening.bidders,
        "minimums_waived": screening.waiver is not None,
        **{name: str(_total(months, name)) for name in REVENUES},
        "verified": not any(month["findings"] for month in months),
        "months": [{name: value for name, value in month.items() if name != "dearest"} for month in months],
    }


def warnings_of(terms: Terms, screening: Screening, months: Sequence[Mapping[str, Any]]) -> list[Text]:
    warnings = []
    if waiver := screening.waiver:
        warnings.append(_WAIVED.format(mw=abs(waiver.flow_mw), border=waiver.border, month=month_name(waiver.month)))
    _, priced, free = REVENUES
    if apart := [day for day, month in zip(terms.calendar, months, strict=True) if month[priced] != month[free]]:
        totals = {"priced": _total(months, priced), "free": _total(months, free)}
        warnings.append(
            _TWO_READINGS.format(months=month_ranges(apart), reading=_READINGS[terms.price_group_limits], **totals)
        )
    for month in months:
        if dearest := month.get("dearest"):
            warnings.append(_DEAR.format(month=month["month"], times=_DEAR_TIMES, **dearest))
    return warnings + [
        _INHERITED.format(month=month["month"], limits=", ".join(month["inherited"]))
        for month in months
        if month["inherited"]
    ]
