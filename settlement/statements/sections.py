"""What a statement says. The screen, the PDF, the workbook and the API all show these same tables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
from django.db.models import Sum
from django.urls import reverse

from portal.market import AREAS
from portal.tables.schema import Kind, Schema
from portal.text import Text
from portal.web import display
from portal.web.language import say
from settlement.carn.calc.monthly import COMPLEMENTARY
from settlement.carn.figures import complementary_charge
from settlement.ledger.calc.checks import day_ranges
from settlement.ledger.calc.entries import CGC, CONCEPT_NAMES, PARTICIPANTS, Account, Concept, Holder
from settlement.ledger.models import Amount, Amounts, Posting
from settlement.statements import layouts
from settlement.statements.parts import Part

_AGENT_COLUMNS = (
    (Concept.TPNC,),
    (Concept.CMORC,),
    (Concept.RC,),
    (Concept.REFUND, Concept.REFUND_ROUNDING),
    (Concept.RIGHT_PAYMENT,),
)
_OPERATOR_COLUMNS = (
    (Concept.DEVIATION,),
    (Concept.SEVERE_FAULT,),
    (Concept.TOLL,),
    (Concept.NATIONAL_CVT,),
    (Concept.OPERATOR_FEE,),
)
_OPENING, _CLOSING = Text("Opening balance", "Saldo inicial"), Text("Closing balance", "Saldo final")
_WARNING = Text("Warning only", "Solo es un aviso")
_TOTAL = Text("Total", "Total")
_IN_FAVOUR = Text(
    "Here a positive amount is in the account's favour.", "Aquí un monto positivo es a favor de la cuenta."
)
_ACCRUES = Text(
    "It is not due yet: the complementary charge bills it over the next half-year.",
    "Aún no se paga: el cargo complementario lo factura durante el semestre siguiente.",
)
_INCLUDED = Text(
    "They change earlier amounts, and are already included above.",
    "Modifican montos anteriores y ya están incluidos arriba.",
)


@dataclass(frozen=True)
class StatementTable:
    """One table of a statement."""

    schema: Schema
    frame: pd.DataFrame
    links: Sequence[str] = ()
    """Where each row leads on the screen."""
    footing: Text | None = _TOTAL
    """The name of the row that adds up the amounts, if there is one."""
    note: Text | None = None

    def sums(self) -> dict[str, int]:
        return {c.field: sum(self.frame[c.field].tolist()) for c in self.schema.columns if c.kind is Kind.USD}

    def headings(self) -> list[tuple[str, bool]]:
        """Each column's heading, and whether it is numeric. The unit is said once, for the whole statement."""
        return [(say(c.label).removesuffix(" (USD)"), c.kind in display.NUMERIC) for c in self.schema.columns]

    @property
    def is_participants(self) -> bool:
        """Whether its amounts are to be paid or collected. A page says which; the files keep the signs."""
        return self.schema.name not in (layouts.COMPENSATION.name, layouts.ACCRUED_CARN.name)

    def texts(self, rows: slice = slice(None), with_side: bool = False) -> list[list[str]]:
        values = self.frame.iloc[rows][self.schema.fields].itertuples(index=False)
        columns = self.schema.columns
        return [[display.cell(c, value, with_side) for c, value in zip(columns, row, strict=True)] for row in values]

    def footer(self, with_side: bool = False) -> list[str]:
        sums, shown = self.sums(), display.sided if with_side else display.usd
        amounts = [shown(sums[name]) if name in sums else "" for name in self.schema.fields[1:]]
        return [say(self.footing), *amounts] if self.footing else []


def sections(part: Part) -> list[StatementTable]:
    """The tables of a part of a statement, in the active language. Empty ones are left out."""
    totals = list(part.totals)
    found = [_summary(part, totals), _gaps(part)]
    if not part.agent:
        charge = complementary_charge(part.totals, _demand(part))
        found += [_countries(part, totals), _operators(part, totals), _agents(part, totals)]
        found += [StatementTable(COMPLEMENTARY, charge, _line_links(part, Holder.COUNTRY, charge["area"]))]
        found += [_accrued_carn(part, totals)]
    found.append(adjustments(part.lines, partial(_lines_url, part), name_agents=bool(part.agent)))
    found += [compensation(part), _idle_days(part)]
    return [section for section in found if len(section.frame)]


def net_cents(part: Part) -> int:
    """What the part's participants pay in all. Negative: they are paid."""
    return part.totals.filter(kind__in=PARTICIPANTS).total()


def _demand(part: Part) -> dict[str, int]:
    return {area: kwh for area, kwh in part.statement.demand_kwh.items() if part.area in ("", area)}


def _lines_url(part: Part, **filters: str) -> str:
    return reverse("statements:lines", args=[part.statement.month]) + part.query(**filters)


def _line_links(part: Part, kind: str, areas: Iterable[str]) -> list[str]:
    return [_lines_url(part, kind=kind, area=area) for area in areas]


def _tally(
    totals: Iterable[Amount], kinds: Sequence[str], row: Callable[[Amount], Any], column: Callable[[Amount], Hashable]
) -> dict[Any, Counter[Hashable]]:
    """Add up the totals of some kinds of account into a table of cents, by row and then by column."""
    table: dict[Any, Counter[Hashable]] = defaultdict(Counter)
    for total in totals:
        if total.kind in kinds:
            table[row(total)][column(total)] += total.amount_cents
    return table


def _spread(cents: Counter[Hashable], columns: Sequence[Sequence[str]]) -> list[int]:
    """A row's amounts: one for each named column of concepts, then all other concepts, then the total."""
    named = [sum(cents[concept] for concept in concepts) for concepts in columns]
    return [*named, cents.total() - sum(named), cents.total()]


def _summary(part: Part, totals: Sequence[Amount]) -> StatementTable:
    table = _tally(totals, PARTICIPANTS, lambda total: total.concept, lambda total: total.is_adjustment)
    concepts = [concept for concept in Concept if concept in table]
    rows = [(say(CONCEPT_NAMES[name]), table[name][False], table[name][True], table[name].total()) for name in concepts]
    links = [_lines_url(part, concept=concept) for concept in concepts]
    return StatementTable(layouts.SUMMARY, layouts.SUMMARY.frame(rows), links)


def _countries(part: Part, totals: Sequence[Amount]) -> StatementTable:
    table = _tally(totals, PARTICIPANTS, lambda total: total.area, lambda total: total.kind)
    areas = [area for area in (*AREAS, "") if area in table and part.is_regional]
    rows = [(area, *(table[area][kind] for kind in PARTICIPANTS), table[area].total()) for area in areas]
    return StatementTable(layouts.COUNTRIES, layouts.COUNTRIES.frame(rows), [part.query(area=area) for area in areas])


def _operators(part: Part, totals: Sequence[Amount]) -> StatementTable:
    table = _tally(totals, [Holder.OPERATOR], lambda total: total.area, lambda total: total.concept)
    areas = [area for area in AREAS if area in table]
    rows = [(area, *_spread(table[area], _OPERATOR_COLUMNS)) for area in areas]
    return StatementTable(layouts.OPERATORS, layouts.OPERATORS.frame(rows), _line_links(part, Holder.OPERATOR, areas))


def _agents(part: Part, totals: Sequence[Amount]) -> StatementTable:
    table = _tally(totals, [Holder.AGENT], lambda total: (total.code, total.area), lambda total: total.concept)
    rows = [(*agent, *_spread(table[agent], _AGENT_COLUMNS)) for agent in sorted(table)]
    return StatementTable(layouts.AGENTS, layouts.AGENTS.frame(rows), [part.query(agent=str(row[0])) for row in rows])


def _accrued_carn(part: Part, totals: Sequence[Amount]) -> StatementTable:
    def column(total: Amount) -> str:
        return "billed" if total.concept == Concept.CARN_BILLED else "adjusted" if total.is_adjustment else "assigned"

    table, rows = _tally(totals, [Holder.CARN], lambda total: total.area, column), []
    for area in (area for area in AREAS if part.area in ("", area)):
        opening = part.statement.openings.get(str(Account.carn(area)), 0)
        if opening or area in table:
            moves = [table[area][name] for name in ("assigned", "adjusted", "billed")]
            rows.append((area, opening, *moves, opening + sum(moves)))
    links = _line_links(part, Holder.CARN, (str(row[0]) for row in rows))
    return StatementTable(layouts.ACCRUED_CARN, layouts.ACCRUED_CARN.frame(rows), links, note=_ACCRUES)


def adjustments(lines: Amounts, link: Callable[..., str], *, name_agents: bool) -> StatementTable:
    """The table of changes to earlier amounts, with a row for each posting, account and concept.

    `link` makes the address of the lines that match its filters.
    """
    lines = lines.filter(is_adjustment=True, kind__in=(*PARTICIPANTS, Holder.CARN)).exclude(code="")
    sums: Counter[tuple[int, Account, str]] = Counter()
    grouped = lines.values_list("posting", "kind", "code", "concept").annotate(Sum("amount_cents"))
    for posting, kind, code, concept, cents in grouped:
        sums[posting, Account(kind, code if name_agents or kind != Holder.AGENT else ""), concept] += int(cents)
    origins = dict(Posting.objects.filter(pk__in={key[0] for key in sums}).values_list("pk", "description"))
    keys = sorted(sums)
    rows = [(say(origins[key[0]]), say(key[1].name), say(CONCEPT_NAMES[Concept(key[2])]), sums[key]) for key in keys]
    links = [link(posting=posting, kind=to.kind, concept=concept) for posting, to, concept in keys]
    return StatementTable(layouts.ADJUSTMENTS, layouts.ADJUSTMENTS.frame(rows), links, footing=None, note=_INCLUDED)


def compensation(part: Part) -> StatementTable:
    """The compensation account's opening balance and movements, which every part of a statement shows whole.

    Positive is in the account's favour, so the ledger's signs are reversed.
    """
    table = _tally(part.statement.totals.filter(kind=Holder.CGC), [Holder.CGC], lambda total: total.concept, bool)
    concepts = [concept for concept in Concept if concept in table]
    rows = [(say(_OPENING), -part.statement.openings.get(str(CGC), 0))]
    rows += [(say(CONCEPT_NAMES[concept]), -table[concept].total()) for concept in concepts]
    links = ["", *(_lines_url(part, kind=Holder.CGC, concept=concept) for concept in concepts)]
    frame = layouts.COMPENSATION.frame(rows)
    return StatementTable(layouts.COMPENSATION, frame, links if part.is_regional else (), _CLOSING, _IN_FAVOUR)


def _idle_days(part: Part) -> StatementTable:
    days = defaultdict(list)
    for day, reason in sorted(part.statement.idle_days.items()):
        days[reason].append(date.fromisoformat(day))
    rows = [(day_ranges(own), reason) for reason, own in days.items()]
    return StatementTable(layouts.IDLE_DAYS, layouts.IDLE_DAYS.frame(rows), footing=None)


def _gaps(part: Part) -> StatementTable:
    """What the month lacked when it closed, which every part of a statement shows whole."""
    rows = [(say(gap["text"]), gap["reason"] or say(_WARNING)) for gap in part.statement.gaps]
    return StatementTable(layouts.GAPS, layouts.GAPS.frame(rows), footing=None)
