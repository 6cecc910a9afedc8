"""An hour's CARN as it now stands: whether there is one, how large it is, and who owes it."""

from datetime import date

from django.shortcuts import get_object_or_404

from portal.market import AREA_NAMES
from portal.tables.day import UNMATCHED
from portal.tables.directions import DIRECTION, direction_name
from portal.text import Text
from portal.web.display import mw, usd
from reports.explain import rules
from reports.explain.lines import line_listing
from reports.explain.links import Links
from reports.explain.pieces import Explanation, Formula, Section, Term, at_hour, filled, in_mw, in_usd
from reports.summaries.published import PublishedDay
from reports.widgets.listings import Listing
from reports.widgets.names import limit_name
from settlement.carn.calc.day import debit_lines
from settlement.carn.models import CarnHour, CarnShare
from settlement.charges.calc.tables import CVT

_NONE = Text("This hour has no CARN. {reason}.", "Esta hora no tiene CARN. {reason}.")
_COST = Text(
    "National restrictions cost the market {amount}.", "Las restricciones nacionales costaron al mercado {amount}."
)
_OWES = Text("{area} owes {amount}.", "{area} debe {amount}.")
_EXEMPT = Text("{area} is exempted from {amount}.", "{area} queda eximido de {amount}.")
CONDITIONS = Text(
    "An hour has a CARN when a limit with a responsible country binds, and at least one of two conditions holds.",
    "Una hora tiene CARN cuando está activa una restricción con país responsable y se cumple al menos una de dos "
    "condiciones.",
)
_IMPORTED = Text(
    "These figures were imported from those that EOR published. Istmo did not clear this day, and has only what the "
    "file gave.",
    "Estas cifras se importaron de las que publicó el EOR. Istmo no calculó este día y solo tiene lo que traía "
    "el archivo.",
)
_DEBITS = Text(
    "The CARN is the sum of the lines whose net CVT is a debit to the compensation account: {amount}.",
    "El CARN es la suma de las líneas cuyo CVT neto es un débito a la Cuenta General de Compensación: {amount}.",
)
_STAYS = Text(
    "An exempted share stays with the compensation account, and passes to no other country.",
    "La parte eximida queda a cargo de la Cuenta General de Compensación y no pasa a otro país.",
)
_UNMATCHED = Text(
    "On a country's total, the flow of required energy is that of the declarations before validation. So it includes "
    "these, which one party left out or contradicted and which were not scheduled. Each counts for the buyer's "
    "figure, or the seller's where the buyer filed none.",
    "En el total de un país, el flujo de energía requerida es el de las declaraciones antes de su validación. Por eso "
    "incluye estas, que una parte omitió o contradijo y que no se programaron. Cada una cuenta por la cifra del "
    "comprador, o por la del vendedor si el comprador no declaró.",
)
EXCESS = Text(
    "excess = flow of required energy beyond the limit", "exceso = flujo de energía requerida sobre el límite"
)
_NODES = ("injection_node", "withdrawal_node")
_ANSWERS = {True: Text("Yes", "Sí"), False: Text("No", "No"), None: Text("Not stated", "No indicado")}


def explain_carn(day: date, period: int, published: PublishedDay | None) -> Explanation:
    """Explain an hour's CARN. `published` is None for a day whose figures were imported."""
    hour = get_object_or_404(CarnHour, day=day, period=period)
    shares = list(CarnShare.objects.filter(day=day, period=period))
    answer = [
        _COST.format(amount=in_usd(hour.carn_cents)) if hour.carn_cents else _NONE.format(reason=hour.outcome_name)
    ]
    for area, name in AREA_NAMES.items():
        owed = sum(share.amount_cents for share in shares if share.area == area)
        exempt = sum(share.share_cents for share in shares if share.area == area) - owed
        answer += [
            t.format(area=name, amount=in_usd(cents)) for t, cents in ((_OWES, owed), (_EXEMPT, exempt)) if cents
        ]
    excess = sum(share.excess_kw or 0 for share in shares)
    sections = [_conditions(hour, published), *(_share(hour, share, excess, published) for share in shares)]
    if published and len(unmatched := published.table(UNMATCHED, period=period)):
        listing = Listing(UNMATCHED.name, UNMATCHED.title, UNMATCHED.columns[1:], unmatched, minor=_NODES)
        sections.append(Section(UNMATCHED.title, [_UNMATCHED], listing=listing))
    if published and hour.carn_cents:
        debits = debit_lines(published.table(CVT, period=period))
        story = _DEBITS.format(amount=in_usd(hour.carn_cents))
        sections.append(
            Section(Text("How large it is", "A cuánto asciende"), [story], listing=line_listing(published, debits))
        )
    return Explanation(
        at_hour(Text("CARN of {day:%d/%m/%Y}", "CARN del {day:%d/%m/%Y}").format(day=day), period), answer, sections
    )


def _conditions(hour: CarnHour, published: PublishedDay | None) -> Section:
    paragraphs = [CONDITIONS] if published else [_IMPORTED, CONDITIONS]
    terms = condition_terms(hour, published)
    return Section(Text("Whether there is a CARN", "Si hay CARN"), paragraphs, terms=terms, rule=rules.CARN)


def condition_terms(hour: CarnHour, published: PublishedDay | None) -> list[Term]:
    """The figures behind the CARN's two conditions, linked to the run's charges if they are a published run's."""

    def charges(concept: str) -> str:
        return Links(published.pk).charges(concept)({"period": hour.period}) if published else ""

    dearer = Text("b) Dearer energy replaced a firm seller's", "b) Energía más cara sustituyó la de un vendedor firme")
    return [
        Term(Text("Congestion rent paid out", "Renta de congestión pagada"), in_usd(hour.rent_cents), charges("RC")),
        Term(Text("CMORC of firm contracts", "CMORC de contratos firmes"), in_usd(hour.cmorc_cents), charges("CMORC")),
        Term(Text("a) The rent exceeds that CMORC", "a) La renta supera ese CMORC"), _ANSWERS[hour.rent_exceeds_cmorc]),
        Term(dearer, _ANSWERS[hour.dearer_supply]),
        Term(Text("Outcome", "Resultado"), hour.outcome_name),
        *([Term(Text("Cause of the exemption", "Causa del eximente"), hour.cause)] if hour.cause else []),
    ]


def _share(hour: CarnHour, share: CarnShare, excess: int, published: PublishedDay | None) -> Section:
    formulas = []
    if share.excess_kw and share.required_flow_kw is not None and share.limit_kw is not None:
        ends = sorted((share.required_flow_kw, share.limit_kw), reverse=True)
        formulas.append(Formula(EXCESS, filled("{} − {}", *map(mw, ends)), in_mw(share.excess_kw)))
    if share.excess_kw and share.share_cents:
        words = Text("share = CARN × its excess ÷ all excesses", "parte = CARN × su exceso ÷ todos los excesos")
        numbers = filled("{} × {} ÷ {}", usd(hour.carn_cents), mw(share.excess_kw), mw(excess))
        formulas.append(Formula(words, numbers, in_usd(share.share_cents)))
    limit = Links(published.pk).limit({"period": share.period, "constraint": share.constraint}) if published else ""
    terms = [
        Term(Text("Limit", "Límite"), in_mw(share.limit_kw), limit),
        *([Term(DIRECTION.label, direction_name(share.constraint, share.direction))] if share.direction else []),
        *([Term(Text("Cause", "Causa"), share.cause)] if share.cause else []),
        Term(Text("Outcome", "Resultado"), share.outcome_name),
        Term(Text("Owed", "Adeudado"), in_usd(share.amount_cents)),
    ]
    title = Text("{area}: {limit}", "{area}: {limit}").format(
        area=AREA_NAMES[share.area], limit=limit_name(share.constraint)
    )
    return Section(title, [_STAYS] * (share.amount_cents != share.share_cents), formulas, terms)
