"""An hour's indicative figures: what its restrictions cost, and the CARN that the earlier rules would have given."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
from django.http import Http404
from django.shortcuts import get_object_or_404

from auctions.predispatch.calc.tables import REDUCTIONS
from portal.market import AREA_NAMES
from portal.tables.day import CONTRACT, UNMATCHED
from portal.tables.directions import DIRECTION, direction_name
from portal.text import Text
from portal.web.display import mw, usd
from portal.web.language import say
from portal.web.pages import Link
from portal.web.schemas import records
from reports.explain import carn, rules
from reports.explain.lines import line_listing
from reports.explain.links import Links
from reports.explain.pieces import Explanation, Formula, Section, Term, at_hour, filled, first_row, in_mw, in_usd
from reports.restrictions.calc import indicative
from reports.restrictions.models import EXEMPT, INDICATIVE, CostDay, LimitCost
from reports.restrictions.queries import runs_with_no_carn
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import address
from settlement.carn.calc.day import debit_lines
from settlement.carn.calc.restriction_tables import CUT, REFUNDS, RESTRICTION_LIMITS, RESTRICTION_PERIODS
from settlement.carn.calc.restrictions import Bound, ContractCut, contract_cuts
from settlement.carn.calc.tables import PERIOD_OUTCOMES
from settlement.carn.models import CarnHour
from settlement.charges.calc.tables import CHARGES, CVT

NOT_BILLED = Text(
    "These figures are indicative: nobody is billed them.", "Estas cifras son indicativas: no se le cobran a nadie."
)
_WAITING = Text("They have not been computed for this day yet.", "Todavía no se han calculado para este día.")
_NO_COSTS = Text(
    "No contract was cut in this hour, and no deficit is put down to a limit.",
    "En esta hora no se redujo ningún contrato ni se atribuye déficit a ninguna restricción.",
)
_CAUSED = Text(
    "{who}: {cut} MWh cut, {refunds} in refunds and a deficit of {deficit}.",
    "{who}: {cut} MWh reducidos, {refunds} en reintegros y un déficit de {deficit}.",
)
_NOBODY = Text("No country", "Ningún país")
_SMALLEST = Text("It gave these contracts their smallest factor.", "Dio a estos contratos su menor factor.")
_TIED = Text(
    "Limits that tie share equally what a contract lost. An odd kWh or cent goes to the first by name.",
    "Las restricciones que empatan se reparten por igual lo que perdió un contrato. El kWh o centavo sobrante va a la "
    "primera por nombre.",
)
_DEFICIT = Text(
    "The deficit is measured as the CARN was. An hour has one when a limit with a responsible country binds, and at "
    "least one of two conditions holds.",
    "El déficit se mide como se medía el CARN. Una hora lo tiene cuando está activa una restricción con país "
    "responsable y se cumple al menos una de dos condiciones.",
)
_DEBITS = Text(
    "It is the sum of the lines whose net CVT is a debit to the compensation account: {amount}.",
    "Es la suma de las líneas cuyo CVT neto es un débito a la Cuenta General de Compensación: {amount}.",
)
_RERUN = Text(
    "The same offers, contracts and limits were cleared again under resolution CRIE-112-2018, so the rent, charges and "
    "flows here are those of that run, and not the published ones.",
    "Las mismas ofertas, contratos y límites se despacharon de nuevo según la resolución CRIE-112-2018, así que la "
    "renta, los cargos y los flujos que aquí figuran son los de esa corrida, y no los publicados.",
)
_WITHIN = Text(
    "This hour would have had no CARN: required energy passes no limit that has a responsible country.",
    "Esta hora no habría tenido CARN: la energía requerida no excede ninguna restricción con país responsable.",
)
_NONE = Text("This hour would have had no CARN. {reason}.", "Esta hora no habría tenido CARN. {reason}.")
_WOULD_OWE = Text("{area} would have owed {amount}.", "{area} habría debido {amount}.")
_WOULD_BE_EXEMPT = Text("{area} is exempted from {amount}.", "{area} queda eximido de {amount}.")
_SIZE = Text("How large it is", "A cuánto asciende")
_COSTS, _CARN = Text("Restriction costs", "Costos de las restricciones"), Text("Indicative CARN", "CARN indicativo")
_TIES = columns.count("ties", "Limits that tie", "Restricciones empatadas")
_FACTOR = REDUCTIONS["factor"]


def explain_restrictions(day: date, period: int) -> Explanation:
    """The energy cut, the refunds and the deficit of an hour, limit by limit."""
    record, published = _published(day, period)
    subject = Text(
        "Indicative restriction costs of {day:%d/%m/%Y}", "Costos indicativos de las restricciones del {day:%d/%m/%Y}"
    )
    title = at_hour(subject.format(day=day), period)
    if not (record and record.has_costs):
        return Explanation(title, [NOT_BILLED, _WAITING], [])
    costs = [c for c in LimitCost.objects.filter(day=day, period=period) if c.cut_kw or c.deficit_cents]
    hour, limits = (
        first_row(_in(record.table(RESTRICTION_PERIODS), period)),
        _in(record.table(RESTRICTION_LIMITS), period),
    )
    cuts = contract_cuts(published.table(REDUCTIONS, period=period), published.table(CHARGES, period=period))
    terms = {(row["constraint"], row["direction"]): row for row in records(limits)}
    whole, excess = hour["deficit_cents"] if hour else 0, int(limits["excess_kw"].sum())
    sections: list[Section | None] = [
        _limit_costs(
            cost, _share(terms[cost.constraint, cost.direction], cost.deficit_cents, whole, excess), cuts, published
        )
        for cost in costs
    ]
    if hour:
        tests = carn.condition_terms(_as_hour(hour), published)
        sections += [Section(Text("Whether there is a deficit", "Si hay déficit"), [_DEFICIT], terms=tests)]
    if whole:
        debits = line_listing(published, debit_lines(published.table(CVT, period=period)))
        sections += [
            Section(_SIZE, [_DEBITS.format(amount=in_usd(whole))], listing=debits),
            _unmatched(published, period),
        ]
    sections.append(_basis(rules.RESTRICTION_COSTS, _CARN, address("explain:indicative", day, period)))
    return Explanation(title, [*(_by_country(costs) or [_NO_COSTS]), NOT_BILLED], sections)


def explain_indicative(day: date, period: int) -> Explanation:
    """The CARN that an hour would have had, and who would have owed it."""
    record, published = _published(day, period)
    subject = Text("Indicative CARN of {day:%d/%m/%Y}", "CARN indicativo del {day:%d/%m/%Y}")
    title = at_hour(subject.format(day=day), period)
    if not (record and record.has_carn):
        return Explanation(title, [NOT_BILLED, _WAITING], [])
    basis = _basis(rules.INDICATIVE_CARN, _COSTS, address("explain:restrictions", day, period))
    if (hour := first_row(_in(record.table(indicative.PERIODS), period))) is None:
        return Explanation(title, [_WITHIN, NOT_BILLED], [basis])
    shares = list(LimitCost.objects.filter(day=day, period=period, carn_cents__gt=0))
    limits, whole = _in(record.table(indicative.LIMITS), period), hour["carn_cents"]
    terms, excess = {row["constraint"]: row for row in records(limits)}, int(limits["excess_kw"].sum())
    sections: list[Section | None] = [
        Section(
            _name(share), formulas=_share(terms[share.constraint], share.carn_cents, whole, excess), terms=_facts(share)
        )
        for share in shares
    ]
    tests = carn.condition_terms(_as_hour(hour), None)
    sections.append(Section(Text("Whether there is a CARN", "Si hay CARN"), [_RERUN, carn.CONDITIONS], terms=tests))
    if whole:
        debits = indicative.DEBITS
        listing = Listing(
            debits.name,
            debits.title,
            debits.columns[1:],
            _in(record.table(debits), period).sort_values("debit_cents", ascending=False),
            totalled=True,
        )
        sections += [
            Section(_SIZE, [_DEBITS.format(amount=in_usd(whole))], listing=listing),
            _unmatched(published, period),
        ]
    answer = [
        words.format(area=name, amount=in_usd(cents))
        for area, name in AREA_NAMES.items()
        for words, standing in ((_WOULD_OWE, INDICATIVE), (_WOULD_BE_EXEMPT, EXEMPT))
        if (cents := sum(share.carn_cents for share in shares if (share.area, share.standing) == (area, standing)))
    ]
    answer = answer or [_NONE.format(reason=PERIOD_OUTCOMES[hour["outcome"]])]
    return Explanation(title, [*answer, NOT_BILLED], [*sections, basis])


def _published(day: date, period: int) -> tuple[CostDay | None, PublishedDay]:
    """A day's record, if it has one yet, and its current run. A 404 for a day with a CARN, or an hour not cleared."""
    published = PublishedDay(get_object_or_404(runs_with_no_carn(Span(day, day))))
    if period not in published.periods:
        raise Http404
    return CostDay.objects.filter(run=published.run).select_related("run").first(), published


def _in(table: pd.DataFrame, period: int) -> pd.DataFrame:
    return table[table["period"] == period]


def _as_hour(row: Row) -> CarnHour:
    """A period's tests in the form in which a billed hour has them. It is never saved."""
    return CarnHour(**{field: value for field, value in row.items() if field != "deficit_cents"})


def _by_country(costs: Sequence[LimitCost]) -> list[Text]:
    said = []
    for area, who in (*AREA_NAMES.items(), ("", _NOBODY)):
        if own := [cost for cost in costs if (cost.area if cost.standing == INDICATIVE else "") == area]:
            refunds, deficit = sum(cost.refunds_cents for cost in own), sum(cost.deficit_cents for cost in own)
            cut = mw(sum(cost.cut_kw for cost in own))
            said.append(_CAUSED.format(who=who, cut=cut, refunds=in_usd(refunds), deficit=in_usd(deficit)))
    return said


def _name(cost: LimitCost) -> Text:
    who = AREA_NAMES.get(cost.area, _NOBODY)
    return Text("{who}: {limit}", "{who}: {limit}").format(who=who, limit=limit_name(cost.constraint))


def _facts(cost: LimitCost) -> list[Term]:
    return [
        *([Term(DIRECTION.label, direction_name(cost.constraint, cost.direction))] if cost.direction else []),
        *([Term(Text("Cause", "Causa"), cost.cause)] if cost.cause else []),
        Term(Text("Outcome", "Resultado"), cost.outcome_name),
    ]


def _share(limit: Row, cents: int, whole: int, excess: int) -> list[Formula]:
    """How a limit's excess, and its share of the hour's amount, come about. Nothing, if it has no excess."""
    if not limit["excess_kw"]:
        return []
    ends = sorted((limit["required_flow_kw"], limit["limit_kw"]), reverse=True)
    words = Text(
        "share = the hour's amount × its excess ÷ all excesses",
        "parte = monto de la hora × su exceso ÷ todos los excesos",
    )
    return [
        Formula(carn.EXCESS, filled("{} − {}", *map(mw, ends)), in_mw(limit["excess_kw"])),
        Formula(words, filled("{} × {} ÷ {}", usd(whole), mw(limit["excess_kw"]), mw(excess)), in_usd(cents)),
    ]


def _limit_costs(
    cost: LimitCost, deficit: list[Formula], cuts: Sequence[ContractCut], published: PublishedDay
) -> Section:
    own = [cut for cut in cuts if Bound(cost.constraint, cost.direction) in cut.bounds]
    links = Links(published.pk)
    limit = links.limit({"period": cost.period, "constraint": cost.constraint})
    terms = [*([Term(Text("Limit", "Restricción"), cost.constraint, limit)] if limit else []), *_facts(cost)]
    if not own:
        return Section(_name(cost), formulas=deficit, terms=terms)
    rows = pd.DataFrame(own).assign(ties=[len(cut.bounds) for cut in own])
    tied = list(rows.groupby("ties")[["cut_kw", "refunds_cents"]].sum().itertuples())
    has_ties = any(len(cut.bounds) > 1 for cut in own)
    formulas = [
        Formula(
            Text(
                "energy cut = what the contracts lost ÷ limits that tie",
                "energía reducida = lo que perdieron los contratos ÷ restricciones empatadas",
            ),
            " + ".join(f"{mw(kw)} ÷ {ties}" for ties, kw, _ in tied),
            f"{mw(cost.cut_kw)}\N{NO-BREAK SPACE}MWh",
        ),
        Formula(
            Text(
                "refunds = those contracts' refunds ÷ limits that tie",
                "reintegros = los de esos contratos ÷ restricciones empatadas",
            ),
            " + ".join(f"{usd(cents)} ÷ {ties}" for ties, _, cents in tied),
            in_usd(cost.refunds_cents),
        ),
    ]
    listing = Listing(
        f"cuts_{cost.pk}",
        Text("Contracts cut", "Contratos reducidos"),
        (CONTRACT, _FACTOR, *[_TIES] * has_ties, CUT, REFUNDS),
        rows.drop(columns="bounds"),
        dict.fromkeys(("contract", CUT.field, REFUNDS.field), links.contract),
        totalled=not has_ties,
        minor=("factor", "ties"),
    )
    return Section(_name(cost), [_SMALLEST, *[_TIED] * has_ties], [*formulas * has_ties, *deficit], terms, listing)


def _unmatched(published: PublishedDay, period: int) -> Section | None:
    rows = published.table(UNMATCHED, period=period)
    story = Text(
        "Required energy as declared includes these, which one party left out or contradicted.",
        "La energía requerida declarada incluye estas, que una parte omitió o contradijo.",
    )
    listing = Listing(
        UNMATCHED.name, UNMATCHED.title, UNMATCHED.columns[1:], rows, minor=("injection_node", "withdrawal_node")
    )
    return Section(UNMATCHED.title, [story], listing=listing) if len(rows) else None


def _basis(rule: Text, other: Text, url: str) -> Section:
    story = Text(
        "The restriction costs and the indicative CARN are two measures of the same restrictions, so they are never "
        "added together. An exempt share passes to no other country.",
        "Los costos de las restricciones y el CARN indicativo son dos medidas de las mismas restricciones, así que "
        "nunca se suman. La parte eximida no pasa a otro país.",
    )
    return Section(
        Text("Why it is indicative", "Por qué es indicativo"), [story], links=[Link(say(other), url)], rule=rule
    )
