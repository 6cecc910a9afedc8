"""Warnings of a deficit that no area is charged, or that some areas are charged for a limit that is not theirs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from portal.exact import apportion, usd
from portal.tables.directions import directed_name
from portal.text import Text
from settlement.carn.calc.shares import Hour, Verdict, shareable_cents
from settlement.carn.calc.tables import PERIOD_OUTCOMES
from settlement.charges.calc.tables import ROUNDING, UNCONNECTED

_UNOWNED = Text(
    "{limit} binds in periods {periods} with firm energy beyond it, and has no responsible area: "
    "{amount:,} USD of {figure} is left unassigned. Name the area in the limits, and run the day again.",
    "{limit} está activa en los periodos {periods}, con energía firme en exceso y sin área responsable: "
    "quedan sin asignar {amount:,} USD de {figure}. Indique el área en los límites y ejecute el día de nuevo.",
)
_BORNE_BY_OTHERS = Text(
    "{limit} binds in periods {periods} with firm energy beyond it, and has no responsible area: "
    "its {amount:,} USD of {figure} went into the shares of the other limits. Name the area, and run the day again.",
    "{limit} está activa en los periodos {periods}, con energía firme en exceso y sin área responsable: "
    "sus {amount:,} USD de {figure} recayeron en las demás restricciones. Indique el área y ejecute el día de nuevo.",
)
_NO_CARN = Text(
    "With {limits} congested, the compensation account loses {amount:,} USD in periods {periods}, and no area is "
    "charged. {reason}.",
    "Con congestión en {limits}, la Cuenta General de Compensación pierde {amount:,} USD en los periodos {periods} y "
    "no se cobra a ningún área. {reason}.",
)
_UNCONNECTED = Text(
    "In periods {periods}, {amount:,} USD of rent is paid on rights whose nodes are not connected. It is on no line, "
    "so it is no part of the CARN, and no area is charged.",
    "En los periodos {periods} se pagan {amount:,} USD de renta a derechos cuyos nodos no están conectados. No "
    "corresponde a ninguna línea, por lo que no entra en el CARN ni se cobra a ningún área.",
)

Amounts = dict[int, int]
"""Cents, by period."""


def unassigned(
    hours: Sequence[Hour], verdicts: Sequence[Verdict], constraints: pd.DataFrame, cvt: pd.DataFrame
) -> list[Text]:
    """The day's warnings: one for each cause, over all of its periods. Exempt periods and limits raise none."""
    judged = [(hour, verdict) for hour, verdict in zip(hours, verdicts, strict=True) if hour.exempt_cause is None]
    cut_off = _losses(cvt[(cvt["line"] == UNCONNECTED) & cvt["period"].isin([hour.period for hour, _ in judged])])
    return [
        *of_unowned_limits(judged, Text("CARN", "CARN")),
        *_of_hours_with_no_carn(judged, constraints, _losses(cvt[~cvt["line"].isin([UNCONNECTED, ROUNDING])])),
        *([_worded(_UNCONNECTED, cut_off)] if cut_off else []),
    ]


def of_unowned_limits(
    judged: Sequence[tuple[Hour, Verdict]], figure: Text, even_if_zero: bool = True
) -> Iterator[Text]:
    """Warn of each limit that has an excess and no responsible area.

    The amount is the share, by excess, that the limit would have taken with an area. `figure` names what is shared.
    """
    found: dict[tuple[str, str, bool], Amounts] = defaultdict(dict)
    for hour, verdict in judged:
        limits = [limit for limit in (*hour.restrictions, *hour.unowned) if limit.excess_kw]
        limits.sort(key=lambda limit: limit.constraint)
        shares = apportion(shareable_cents(hour), [limit.excess_kw for limit in limits]) if limits else []
        for limit, share in zip(limits, shares, strict=True):
            if not limit.area and not limit.exempt and (share or even_if_zero):
                found[limit.constraint, limit.side, verdict.period["carn_cents"] > 0][hour.period] = share
    for (name, side, borne), amounts in sorted(found.items()):
        yield _worded(_BORNE_BY_OTHERS if borne else _UNOWNED, amounts, limit=directed_name(name, side), figure=figure)


def _of_hours_with_no_carn(
    judged: Sequence[tuple[Hour, Verdict]], constraints: pd.DataFrame, losses: Amounts
) -> Iterator[Text]:
    """Warn of congestion that costs the compensation account money and gives no CARN.

    A full line can do that, and so can rent on rights that nobody declared.
    """
    congested = constraints[constraints["shadow_price_cents"] > 0]
    found: dict[str, Amounts] = defaultdict(dict)
    for hour, verdict in judged:
        told = verdict.period["carn_cents"] or any(limit.excess_kw for limit in hour.unowned)
        exempt = {limit.constraint for limit in (*hour.restrictions, *hour.unowned) if limit.exempt}
        causes = set(congested.loc[congested["period"] == hour.period, "constraint"]) - exempt
        if causes and hour.period in losses and not told:
            found[verdict.period["outcome"]][hour.period] = losses[hour.period]
    for outcome, amounts in found.items():
        names = sorted(set(congested.loc[congested["period"].isin(list(amounts)), "constraint"]))
        yield _worded(_NO_CARN, amounts, limits=", ".join(names), reason=PERIOD_OUTCOMES[outcome])


def _losses(cvt: pd.DataFrame) -> Amounts:
    """The periods in which these rows of `cvt` add up to a debit, each with that debit as a positive amount."""
    net = cvt.groupby("period")["net_cents"].sum()
    return {int(period): -int(cents) for period, cents in net.to_dict().items() if cents < 0}


def _worded(text: Text, amounts: Mapping[int, int], **values: object) -> Text:
    return text.format(periods=", ".join(map(str, amounts)), amount=usd(sum(amounts.values())), **values)
