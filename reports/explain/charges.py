"""One row of `charges.csv`: TPNC, CMORC, congestion rent or a refund."""

from portal.rulesets import rule_set
from portal.text import Text
from portal.web.display import mw, usd
from reports.explain import evidence, rules
from reports.explain.links import Links
from reports.explain.pieces import (
    Explanation,
    Formula,
    Section,
    Term,
    at_hour,
    filled,
    in_mw,
    in_usd,
    in_usd_per_mwh,
    the_row,
)
from reports.summaries.published import PublishedDay
from reports.widgets.listings import Row
from settlement.ledger.calc.entries import CONCEPT_NAMES

CALCULATION = Text("The calculation", "El cálculo")
DECLARED = Text("Final declared energy", "Energía declarada final")
_PAYS = Text("{agent} pays {amount} for {reference}.", "{agent} paga {amount} por {reference}.")
_RECEIVES = Text("{agent} receives {amount} for {reference}.", "{agent} recibe {amount} por {reference}.")
_NOTHING = Text("{agent} neither pays nor receives for {reference}.", "{agent} no paga ni recibe por {reference}.")
_ROUNDED = Text("The result is rounded to the cent.", "El resultado se redondea al centavo.")
_PRICE_AT = Text("Price at node {node}", "Precio en el nodo {node}")
_RIGHT = Text("MW of right {right}", "Potencia del derecho {right}")


def explain_charge(day: PublishedDay, position: int) -> Explanation:
    """Explain the charge in row `position` of `charges.csv`: its formula, and the cuts, limits and offers behind it."""
    row = the_row(day.charges[day.charges["row"] == position])
    cents, period = row["amount_cents"], row["period"]
    outcome = _PAYS if cents > 0 else _RECEIVES if cents else _NOTHING
    answer = outcome.format(agent=row["agent"], amount=in_usd(abs(cents)), reference=row["reference"])
    calculation = {"TPNC": _tpnc, "CMORC": _cmorc, "RC": _rent, "REFUND": refund}[row["concept"]](day, row)
    contracts = row["contract"].split() if row["older_right"] else [row["contract"]]
    cut = day.cuts[(day.cuts["period"] == period) & day.cuts["contract"].isin(contracts)]
    sections = [calculation, evidence.section_of(evidence.cuts(day, cut))]
    if row["concept"] != "REFUND":
        node = row["node"] or row["withdrawal_node"]
        sections += [evidence.binding_limits(day, period), evidence.marginal_offers(day, period, node)]
    source = {"contract": row["contract"]} if row["contract"] else {"agent": row["agent"]} if row["node"] else {}
    return Explanation(at_hour(CONCEPT_NAMES[row["concept"]], period), [answer], sections, **source)


def refund(day: PublishedDay, row: Row, title: Text = CALCULATION) -> Section:
    """A refund's formula with its numbers, and the rule that grants it."""
    words = Text(
        "− month's payment ÷ (right's MW × hours in the month) × (required energy − reduced required energy)",
        "− pago del mes ÷ (potencia del derecho × horas del mes) × (energía requerida − energía requerida reducida)",
    )
    price = usd(row["payment_cents"]), mw(row["right_kw"]), str(row["month_periods"])
    numbers = filled(
        "− {} ÷ ({} × {}) × ({} − {})", *price, mw(row["required_initial_kw"]), mw(row["required_final_kw"])
    )
    cut = Links(day.pk).contract(row)
    terms = [
        Term(Text("Month's payment for the right", "Pago del mes por el derecho"), in_usd(row["payment_cents"])),
        Term(_RIGHT.format(right=row["right"]), in_mw(row["right_kw"])),
        Term(Text("Hours in the month", "Horas del mes"), str(row["month_periods"])),
        Term(Text("Required energy", "Energía requerida"), in_mw(row["required_initial_kw"]), cut),
        Term(Text("Reduced required energy", "Energía requerida reducida"), in_mw(row["required_final_kw"]), cut),
    ]
    why = Text(
        "The holder gets back what it paid for the part of the right that it could not use. The month's refund is "
        "rounded only once, and the statement shows any difference from the hours on a line of its own.",
        "El titular recupera lo que pagó por la parte del derecho que no pudo usar. El reintegro del mes se redondea "
        "una sola vez, y el DTER muestra en línea aparte la diferencia con las horas.",
    )
    rule = rules.REFUNDS[rule_set(day.date, day.run.rules).refunds]
    return Section(
        title, [why, evidence.SIGNS], [Formula(words, numbers, in_usd(row["amount_cents"]))], terms, rule=rule
    )


def _tpnc(day: PublishedDay, row: Row) -> Section:
    to, scheduled, declared = Links(day.pk), mw(row["scheduled_kw"]), mw(row["declared_final_kw"])
    words, pattern, energies = {
        "injection": (Text("− injected × price", "− inyectado × precio"), "− {} × {}", [scheduled]),
        "withdrawal": (Text("withdrawn × price", "retirado × precio"), "{} × {}", [scheduled]),
        "seller": (
            Text("(declared − injected) × price", "(declarado − inyectado) × precio"),
            "({} − {}) × {}",
            [declared, scheduled],
        ),
        "buyer": (
            Text("(withdrawn − declared) × price", "(retirado − declarado) × precio"),
            "({} − {}) × {}",
            [scheduled, declared],
        ),
    }[row["role"]]
    injects = row["role"] in ("injection", "seller")
    moved = Text("Injected", "Inyectado") if injects else Text("Withdrawn", "Retirado")
    source = to.contract(row) if row["contract"] else to.offer({**row, "offer": row["reference"]})
    terms = [Term(moved, in_mw(row["scheduled_kw"]), source), _price(day, row, "node", "price_cents")]
    if row["contract"]:
        terms.insert(0, Term(DECLARED, in_mw(row["declared_final_kw"]), source))
    return _section(row, words, filled(pattern, *energies, usd(row["price_cents"])), terms, rules.TPNC)


def _cmorc(day: PublishedDay, row: Row) -> Section:
    words = Text(
        "declared energy × (withdrawal price − injection price)",
        "energía declarada × (precio de retiro − precio de inyección)",
    )
    energy = Term(DECLARED, in_mw(row["kw"]), Links(day.pk).contract(row))
    return _on_a_path(day, row, words, "", energy, rules.CMORC)


def _rent(day: PublishedDay, row: Row) -> Section:
    if row["older_right"]:
        words = Text(
            "− right's MW × (withdrawal price − injection price)",
            "− potencia del derecho × (precio de retiro − precio de inyección)",
        )
        energy = Term(_RIGHT.format(right=row["right"]), in_mw(row["kw"]))
        return _on_a_path(day, row, words, "− ", energy, rules.OLDER_RENT)
    words = Text(
        "− declared energy × (withdrawal price − injection price)",
        "− energía declarada × (precio de retiro − precio de inyección)",
    )
    energy = Term(DECLARED, in_mw(row["kw"]), Links(day.pk).contract(row))
    return _on_a_path(day, row, words, "− ", energy, rules.NEWER_RENT)


def _on_a_path(day: PublishedDay, row: Row, words: Text, sign: str, energy: Term, rule: Text) -> Section:
    prices = usd(row["withdrawal_price_cents"]), usd(row["injection_price_cents"])
    ends = [_price(day, row, f"{end}_node", f"{end}_price_cents") for end in ("withdrawal", "injection")]
    return _section(row, words, filled(sign + "{} × ({} − {})", mw(row["kw"]), *prices), [energy, *ends], rule)


def _price(day: PublishedDay, row: Row, node: str, price: str) -> Term:
    return Term(_PRICE_AT.format(node=row[node]), in_usd_per_mwh(row[price]), Links(day.pk).price(row, node))


def _section(row: Row, words: Text, numbers: str, terms: list[Term], rule: Text) -> Section:
    formula = Formula(words, numbers, in_usd(row["amount_cents"]))
    return Section(CALCULATION, [evidence.SIGNS, _ROUNDED], [formula], terms, rule=rule)
