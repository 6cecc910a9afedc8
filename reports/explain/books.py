"""A day's books, and an hour's: what agents paid and received, against what the lines collected."""

import pandas as pd

from portal.rulesets import RULE_SETS
from portal.text import Text
from portal.web.display import usd
from portal.web.language import say
from portal.web.pages import Link
from portal.web.templatetags.istmo import hour
from reports.explain import evidence, rules
from reports.explain.lines import line_listing
from reports.explain.links import Links
from reports.explain.pieces import Explanation, Formula, Section, filled, in_usd
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import address
from settlement.carn.calc.tables import CARN_PERIODS
from settlement.charges.calc.tables import BALANCED_CONCEPTS, CHARGES, CONCEPTS, CVT
from settlement.ledger.calc.entries import CONCEPT_NAMES, Concept

_BALANCE = Text("The books balance", "Las cuentas cuadran")
_KEPT = Text(
    "Agents paid {amount} more than they received, refunds aside. That goes to the compensation account.",
    "Sin contar reintegros, los agentes pagaron {amount} más de lo que recibieron. Eso va a la Cuenta General de "
    "Compensación.",
)
_OWED = Text(
    "Agents received {amount} more than they paid, refunds aside. That comes out of the compensation account.",
    "Sin contar reintegros, los agentes recibieron {amount} más de lo que pagaron. Eso sale de la Cuenta General de "
    "Compensación.",
)
_BY_HOUR = (
    columns.HOUR,
    columns.usd("TPNC", "TPNC", "TPNC"),
    columns.usd("CMORC", "CMORC", "CMORC"),
    columns.usd("RC", "Rent", "Renta"),
    CVT["net_usd"],
    columns.usd("REFUND", "Refunds", "Reintegros"),
)


def explain_day(day: PublishedDay) -> Explanation:
    hours, to = _by_hour(day), Links(day.pk)
    links = {f"{concept}_cents": to.charges(concept) for concept in CONCEPTS} | {
        "period": to.hour,
        "net_cents": to.hour,
    }
    listing = Listing("hours", Text("Hour by hour", "Hora por hora"), _BY_HOUR, hours, links, totalled=True)
    totals = hours.drop(columns="period").sum().to_dict()
    sections = [
        _balance(totals, listing),
        evidence.section_of(evidence.cuts(day, day.cuts)),
        evidence.section_of(evidence.limits(day, day.congestion)),
    ]
    title = Text("The market on {day:%d/%m/%Y}", "El mercado del {day:%d/%m/%Y}").format(day=day.date)
    return Explanation(title, [_outcome(totals)], sections, _headlines(day, totals))


def explain_hour(day: PublishedDay, period: int) -> Explanation:
    totals = _by_hour(day, period=period).set_index("period").loc[period].to_dict() | {"period": period}
    lines = line_listing(day, day.table(CVT, period=period))
    further = [
        Link(
            say(Text("Every node's price", "Precio de cada nodo")),
            address("dashboards:nodes", day=day.date, period=period),
        ),
        Link(say(Text("On the map", "En el mapa")), address("dashboards:map", day=day.date, period=period)),
    ]
    if len(day.table(CARN_PERIODS, period=period)):
        further.append(Link(say(Text("The hour's CARN", "CARN de la hora")), address("explain:carn", day.date, period)))
    elif day.run.is_current and not RULE_SETS[day.run.rules].carn:
        costs = Text("Restriction costs (indicative)", "Costos de las restricciones (indicativos)")
        further.append(Link(say(costs), address("explain:restrictions", day.date, period)))
    sections = [
        _balance(totals, links=further if day.run.is_current else []),
        evidence.binding_limits(day, period),
        evidence.marginal_offers(day, period),
        evidence.section_of(evidence.cuts(day, day.cuts[day.cuts["period"] == period])),
        evidence.outages(day, period),
        evidence.section_of(lines),
    ]
    title = Text("The market at {hour}", "El mercado a las {hour}").format(hour=hour(period))
    return Explanation(title, [_outcome(totals)], sections, _headlines(day, totals))


def _by_hour(day: PublishedDay, **only: int) -> pd.DataFrame:
    """Each period's total of every concept, and its net CVT. With `period`, the other hours are left at zero."""
    charges = day.table(CHARGES, **only)[["period", "concept", "amount_cents"]]
    amounts = {f"{c}_cents": charges[charges["concept"] == c].groupby("period")["amount_cents"] for c in CONCEPTS}
    amounts["net_cents"] = day.table(CVT, **only).groupby("period")["net_cents"]
    periods = pd.Index(day.periods, "int64", name="period")
    return pd.DataFrame(
        {name: rows.sum().reindex(periods, fill_value=0) for name, rows in amounts.items()}
    ).reset_index()


def _outcome(totals: Row) -> Text:
    return (_OWED if totals["net_cents"] < 0 else _KEPT).format(amount=in_usd(abs(totals["net_cents"])))


def _headlines(day: PublishedDay, totals: Row) -> list[Headline]:
    to = Links(day.pk)
    return [
        Headline(CONCEPT_NAMES[Concept(c)], usd(totals[f"{c}_cents"]), "USD", to.charges(c)(totals)) for c in CONCEPTS
    ]


def _balance(totals: Row, listing: Listing | None = None, links: list[Link] | None = None) -> Section:
    words = Text(
        "TPNC + CMORC + congestion rent = the net CVT of all lines",
        "TPNC + CMORC + renta de congestión = CVT neto de todas las líneas",
    )
    numbers = filled("{} + {} + {}", *(usd(totals[f"{concept}_cents"]) for concept in BALANCED_CONCEPTS))
    formula = Formula(words, numbers, in_usd(totals["net_cents"]))
    return Section(_BALANCE, [evidence.SIGNS], [formula], listing=listing, links=links or (), rule=rules.CVT)
