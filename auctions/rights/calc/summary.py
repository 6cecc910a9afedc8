"""The figures and warnings of an auction's `run.json`."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from auctions.rights.calc.case import Terms
from auctions.rights.calc.clearing.month import MonthTables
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
    }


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
        "months": list(months),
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
    return warnings + [
        _INHERITED.format(month=month["month"], limits=", ".join(month["inherited"]))
        for month in months
        if month["inherited"]
    ]
