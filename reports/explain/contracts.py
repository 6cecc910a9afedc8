"""A contract's hour: whether it was cut and why, what came back, and all that it was charged."""

import math

import pandas as pd

from auctions.predispatch.calc.tables import COMMITMENTS, INVALIDATED, REDUCTIONS, SHORTFALLS, UNCONNECTED
from portal.rulesets import RuleSet, rule_set
from portal.tables.day import CONTRACTS, OFFERS
from portal.tables.directions import MAX, MIN
from portal.text import Text
from portal.web.display import mw
from portal.web.schemas import records
from reports.explain import evidence, rules
from reports.explain.charges import refund
from reports.explain.limits import stated_cause
from reports.explain.links import Links
from reports.explain.non_firm import bid_against_difference
from reports.explain.pieces import (
    Explanation,
    Formula,
    Section,
    Term,
    at_hour,
    filled,
    first_row,
    in_mw,
    in_usd,
    the_row,
)
from reports.explain.refusals import why_refused
from reports.summaries.published import PublishedDay
from reports.widgets.listings import Row
from reports.widgets.names import limit_name

_CUT = Text(
    "Its required energy was cut from {before} to {after}. Cause: {limit}.",
    "Su energía requerida se redujo de {before} a {after}. Causa: {limit}.",
)
_REFUNDED = Text("{holder} got back {amount}.", "{holder} recibió un reintegro de {amount}.")
_UNCUT = Text("It was not cut.", "No fue reducido.")
_NON_FIRM = Text(
    "A non-firm contract runs where there is room and its bid covers the price difference. It declared {before}, "
    "and {after} was scheduled.",
    "Un contrato no firme se programa si hay capacidad y su oferta cubre la diferencia de precios. Declaró {before} "
    "y se programaron {after}.",
)
_NO_BID = Text(
    "A non-firm contract with no bid runs in full if there is room after the firm ones, and is otherwise cut pro rata. "
    "It declared {before}, and {after} was scheduled.",
    "Un contrato no firme sin oferta se programa completo si queda capacidad después de los firmes y, si no, se reduce "
    "a prorrata. Declaró {before} y se programaron {after}.",
)
_UNSCHEDULED = Text("It was not scheduled in this hour.", "No fue programado en esta hora.")
_UNSERVED = Text("{mw} of its required energy could not be served.", "No se pudo atender {mw} de su energía requerida.")
_EXCEEDED = Text(
    "The national flow of {national} and the {net} that firm contracts required, net of counterflows, add up to "
    "{total}, beyond the limit of {limit}. So every contract that pushes that way is cut by one factor.",
    "El flujo nacional de {national} y los {net} que requerían los contratos firmes, descontados los contraflujos, "
    "suman {total}, más allá del límite de {limit}. Por eso todos los contratos que empujan en ese sentido se reducen "
    "con un mismo factor.",
)
_NOT_DECISIVE = Text(
    "Another limit gave this contract a smaller factor, and only the smallest counts.",
    "Otra restricción dio a este contrato un factor menor, y solo cuenta el más pequeño.",
)
_LATER_ROUND = Text(
    "This limit was exceeded only after an earlier cut took away a flow in the opposite direction.",
    "Esta restricción solo se excedió cuando una reducción anterior quitó un flujo en sentido contrario.",
)
_AFTER_CLEARING = Text(
    "The firm contracts fitted the limit of {limit}, but not with the losses that the real dispatch put on it. So the "
    "cut took those losses, and the hour was cleared again. That is not unserved energy.",
    "Los contratos firmes cabían en el límite de {limit}, pero no con las pérdidas que el despacho real le cargó. Por "
    "eso la reducción absorbió esas pérdidas y la hora se despachó de nuevo. No es energía no atendida.",
)
_SHOWN_ROUNDED = Text(
    "The factor uses the flows before they are rounded.", "El factor usa los flujos antes de redondearlos."
)
_NO_PATH = Text(
    "No line in service joined its two nodes, so it went to zero.",
    "Ninguna línea en servicio unía sus dos nodos, por lo que se redujo a cero.",
)
_CAME_BACK = Text("What came back", "Lo que se reintegró")


def explain_contract(day: PublishedDay, period: int, code: str) -> Explanation:
    refused = day.table(INVALIDATED, period=period, kind="declaration", reference=code)
    title = at_hour(Text("Contract {code}", "Contrato {code}").format(code=code), period)
    energies = first_row(day.table(COMMITMENTS, period=period, contract=code))
    if energies is None and len(refused):
        return Explanation(title, [_UNSCHEDULED], [why_refused(day, refused)], contract=code)
    contract = the_row(day.table(CONTRACTS, contract=code))
    hour = day.charges[day.charges["period"] == period]
    own = hour[(hour["contract"] == code) | ((hour["concept"] == "RC") & (hour["right"] == contract["right"]))]
    sections: list[Section | None] = []
    if energies is None:
        answer = [_UNSCHEDULED]
    elif cut := first_row(day.cuts[(day.cuts["period"] == period) & (day.cuts["contract"] == code)]):
        answer, sections = _story_of_a_cut(day, cut, own)
    elif contract["type"] == "CF":
        answer = [_UNCUT]
    else:
        before, after = (in_mw(energies[f"declared_{moment}_kw"]) for moment in ("initial", "final"))
        has_bid = not day.unembargoed(OFFERS, period=period, contract=code, side="transmission").empty
        numbers, comparison = bid_against_difference(day, period, contract, has_bid)
        answer = [(_NON_FIRM if has_bid else _NO_BID).format(before=before, after=after), *numbers]
        sections = [comparison, evidence.binding_limits(day, period)]
    if shortfall := first_row(day.table(SHORTFALLS, period=period, contract=code)):
        answer.append(_UNSERVED.format(mw=in_mw(shortfall["kw"])))
    sections += [
        evidence.section_of(evidence.charges(day, own)),
        _terms(day, period, contract, energies),
    ]
    return Explanation(title, answer, sections, contract=code)


def _story_of_a_cut(day: PublishedDay, cut: Row, charges: pd.DataFrame) -> tuple[list[Text], list[Section | None]]:
    """The short answer and the sections for a contract that was cut: each cause, what was left, and its refund."""
    in_force = rule_set(day.date, day.run.rules)
    rows = day.table(REDUCTIONS, period=cut["period"], contract=cut["contract"])
    limits = records(rows.sort_values(["round", "factor", "constraint"]))
    energies = {"before": in_mw(cut["required_initial_kw"]), "after": in_mw(cut["required_final_kw"])}
    answer = [_CUT.format(**energies, limit=limit_name(cut["constraint"]))]
    if paid := first_row(charges[charges["concept"] == "REFUND"]):
        answer.append(_REFUNDED.format(holder=paid["agent"], amount=in_usd(-paid["amount_cents"])))
        back = refund(day, paid, _CAME_BACK)
    else:
        answer.append(_why_no_refund(cut, in_force))
        back = Section(_CAME_BACK, answer[1:], rule=rules.REFUNDS[in_force.refunds])
    causes = [_cause(day, limit) for limit in limits]
    return answer, [*causes, _result(cut, limits, in_force), back, evidence.outages(day, cut["period"])]


def _cause(day: PublishedDay, row: Row) -> Section:
    """How one limit gave a contract its reduction factor."""
    title = Text("Why: {limit}", "Por qué: {limit}").format(limit=limit_name(row["constraint"]))
    if row["constraint"] == UNCONNECTED:
        return Section(title, [_NO_PATH])
    national, net, limit = row["national_flow_kw"], row["net_flow_kw"], row["limit_kw"]
    story = _EXCEEDED.format(national=in_mw(national), net=in_mw(net), total=in_mw(national + net), limit=in_mw(limit))
    if after_clearing := row["after_clearing"]:
        story = _AFTER_CLEARING.format(limit=in_mw(limit))
    remarks = [_LATER_ROUND] * (row["round"] > 1 and not after_clearing) + [_NOT_DECISIVE] * (not row["decisive"])
    if limit:
        remarks.append(_SHOWN_ROUNDED)
        words = Text(
            "factor = (limit − national flow − losses) ÷ gross firm flow, and never below zero",
            "factor = (límite − flujo nacional − pérdidas) ÷ flujo firme bruto, y nunca menor que cero",
        )
        numbers = filled("({} − {} − {}) ÷ {}", *map(mw, (limit, national, row["losses_kw"], row["gross_flow_kw"])))
    else:
        words, numbers = (
            Text("A limit of zero gives a factor of zero", "Un límite de cero da un factor de cero"),
            "factor",
        )
    terms = [
        Term(Text("Limit", "Límite"), in_mw(limit), Links(day.pk).limit(row)),
        *stated_cause(day, row["period"], row["constraint"], MAX if national + net > limit else MIN),
        Term(
            Text("Firm flow pushing that way (gross)", "Flujo firme en ese sentido (bruto)"),
            in_mw(row["gross_flow_kw"]),
        ),
        Term(Text("This contract's part of it", "Parte de este contrato"), in_mw(row["contract_flow_kw"])),
    ]
    return Section(title, [story, *remarks], [Formula(words, numbers, f"{row['factor']:.6f}")], terms)


def _result(cut: Row, limits: list[dict], in_force: RuleSet) -> Section:
    factors = {row["round"]: row["factor"] for row in limits if row["decisive"]}.values()
    words = Text(
        "required energy × the smallest factor, truncated to 0.001 MW",
        "energía requerida × el menor factor, truncado a 0.001 MW",
    )
    shown = (f"{factor:.9f}" if math.modf(factor)[0] else f"{factor:.0f}" for factor in factors)
    formula = Formula(words, " × ".join([mw(cut["required_initial_kw"]), *shown]), in_mw(cut["required_final_kw"]))
    declared = Text(
        "A contract that is cut has its declared energy lowered to the same figure.",
        "La energía declarada de un contrato reducido baja a esa misma cifra.",
    )
    title = Text("What was left", "Lo que quedó")
    lost = Term(Text("Energy cut", "Energía reducida"), in_mw(cut["reduced_kw"]))
    return Section(title, [declared], [formula], [lost], rule=rules.REDUCTIONS[in_force.reducing_limits])


def _why_no_refund(cut: Row, in_force: RuleSet) -> Text:
    if in_force.refunds == "none":
        reason = Text("this day's rules have none", "las reglas de este día no lo prevén")
    elif cut["vintage"] == "older":
        reason = Text(
            "its right was called before 1 November 2020, and earns rent on all of its MW instead",
            "su derecho se convocó antes del 1 de noviembre de 2020 y, en cambio, gana renta por toda su potencia",
        )
    elif not cut["reduced_kw"]:
        reason = Text("no required energy was lost", "no se perdió energía requerida")
    elif in_force.refunds == "first":
        reason = Text("the right's rent was not a credit", "la renta del derecho no fue un abono")
    else:
        reason = Text(
            "the right's rent was a charge to its holder, or had no price",
            "la renta del derecho fue un cargo a su titular, o no tuvo precio",
        )
    return Text("There is no refund: {reason}.", "No hay reintegro: {reason}.").format(reason=reason)


def _terms(day: PublishedDay, period: int, contract: Row, energies: Row | None) -> Section:
    at = {**contract, "period": period}
    terms = [
        Term(CONTRACTS[name].label, contract[name], Links(day.pk).price(at, name) if name.endswith("node") else "")
        for name in ("type", "seller", "injection_node", "buyer", "withdrawal_node", "right")
        if contract[name]
    ]
    if energies:
        terms += [Term(column.label, mw(energies[column.field])) for column in COMMITMENTS.columns[2:]]
    return Section(Text("The contract", "El contrato"), terms=terms)
