"""A dashboard's total, taken apart: months lead to days, and a day to its hours."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from auctions.rights.calc.inputs import SALE
from auctions.rights.models import Bid
from portal.exact import rounded
from portal.tables.day import AGENT
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web import display
from portal.web.language import say
from reports.explain import rules
from reports.explain.charges import CALCULATION
from reports.explain.pieces import Explanation, Formula, Section, filled, in_usd, in_usd_per_mwh
from reports.summaries import queries
from reports.summaries.models import frame_of, summed
from reports.widgets import columns
from reports.widgets.calc.spans import DAY, MONTH
from reports.widgets.listings import Headline, Linker, Listing, Row
from reports.widgets.names import ALL_REFUNDS
from reports.widgets.selection import Selection, address
from settlement.ledger.calc.entries import Concept

_PARTS = Text("Its parts", "Sus partes")
_ADD_UP = Text(
    "The total is the sum of these. Open any to go further.",
    "El total es la suma de estas. Abra cualquiera para seguir.",
)
UNCOVERED = Text("Rent less firm contracts' CMORC", "Renta menos CMORC de los firmes")
PATH_FILTERS = ("area", "origin", "vintage", "holder", "right", "constraint")
_ADJUSTMENT = Column("is_adjustment", Kind.YES_NO, Text("Adjustment", "Ajuste"))
_RIGHT, _BASIS = columns.code("reference", "Right", "Derecho"), columns.code("basis", "Basis", "Fundamento")
_PUBLIC_REFERENCES = (Concept.REFUND, Concept.REFUND_ROUNDING, Concept.AUCTION_REVENUE)
"""The concepts whose reference is a right, and so public. Another's reference or reason may be a participant's own."""


class Quantity(NamedTuple):
    """Something that the dashboards add up, and where the parts of its total are found."""

    column: Column
    rows: Callable[[Selection], Any]
    day_route: str
    """The page that lists its hours in one day."""
    concept: str = ""


MEASURES = {
    "rent": Quantity(columns.RENT, queries.path_amounts, "explain:charges", "RC"),
    "cmorc": Quantity(columns.CMORC, queries.path_amounts, "explain:charges", "CMORC"),
    "refund": Quantity(columns.REFUND, queries.path_amounts, "explain:charges", "REFUND"),
    "reduced": Quantity(columns.REDUCED, queries.path_amounts, "explain:cuts"),
    "congestion": Quantity(columns.CONGESTED, queries.congestion, "explain:limits"),
}


def explain_total(name: str, selection: Selection) -> Explanation:
    """A total of one of `MEASURES`, by day or by month."""
    column, span = MEASURES[name].column, selection.span
    rows = MEASURES[name].rows(selection).by_step(span)

    def part(row: Row) -> str:
        return selection.narrowed(span.step(row["date"])).address("explain:total", name)

    links = {"date": part, column.field: part}
    listing = Listing("parts", _PARTS, (span.column, column), rows[rows[column.field] != 0], links, totalled=True)
    explanation = _total(column, listing)
    if name != "congestion" or rows.empty:
        return explanation
    worth, hours = rows["shadow_price_cents"].sum(), rows["hours"].sum()
    words = Text("sum of the shadow prices ÷ hours", "suma de los precios sombra ÷ horas")
    mean = Formula(
        words, f"{display.usd(worth)} ÷ {hours:,}", in_usd_per_mwh(rounded(Fraction(int(worth), int(hours))))
    )
    section = Section(Text("Mean shadow price", "Precio sombra promedio"), formulas=[mean])
    return replace(explanation, sections=[*explanation.sections, section])


def explain_uncovered_rent(selection: Selection) -> Explanation:
    """The rent that firm contracts' CMORC did not cover, for older and for newer rights."""
    rows = queries.path_amounts(selection).exclude(holder="").by("vintage")
    rent, cmorc = (rows[column.field].sum() for column in (columns.RENT, columns.CMORC))

    def link(name: str) -> Linker:
        return lambda row: selection.narrowed(vintage=row["vintage"]).address("explain:total", name)

    links = {"rent_cents": link("rent"), "cmorc_cents": link("cmorc")}
    listing = Listing("parts", _PARTS, (columns.VINTAGE, columns.RENT, columns.CMORC), rows, links, totalled=True)
    words = Text("rent paid − CMORC of firm contracts", "renta pagada − CMORC de los contratos firmes")
    formula = Formula(words, filled("{} − {}", display.usd(rent), display.usd(cmorc)), in_usd(rent - cmorc))
    section = Section(CALCULATION, formulas=[formula], listing=listing, rule=rules.OLDER_RENT)
    return Explanation(UNCOVERED, [], [section])


def explain_carn_total(selection: Selection) -> Explanation:
    span, shares = selection.span, queries.carn_shares(selection)
    share = columns.usd("share", "CARN", "CARN")
    shown: tuple[Column, ...]
    if span.by_day:
        rows = frame_of(shares, "day", "period", "area", "constraint", "standing", "share_cents")
        shown = (DAY, columns.HOUR, columns.COUNTRY, columns.LIMIT, columns.STANDING, share)
    else:
        rows = summed(shares, ["day"], ["share_cents"])
        rows = rows.assign(day=span.steps(rows["day"])).groupby("day", as_index=False).sum()
        shown = (span.column, share)

    def part(row: Row) -> str:
        if span.by_day:
            return address("explain:carn", row["date"], row["period"])
        return selection.narrowed(span.step(row["date"])).address("explain:carn-total")

    rows = rows.rename(columns={"day": "date"})
    return _total(share, Listing("parts", _PARTS, shown, rows, {"date": part, "share_cents": part}, totalled=True))


def explain_account_total(selection: Selection) -> Explanation:
    """The compensation account's movement: line by line over a short span, and by month and concept over a long one."""
    span = selection.span
    lines = queries.account_lines().filter(dated__range=(span.first, span.last))
    if selection.chosen.get("concept") == ALL_REFUNDS:
        lines = lines.filter(concept__in=(Concept.REFUND, Concept.REFUND_ROUNDING))
    else:
        lines = lines.filter(**selection.only("concept"))
    shown: tuple[Column, ...]
    if span.by_day:
        fields: tuple[str, ...] = (
            "dated",
            "day",
            "concept",
            "reference",
            "is_adjustment",
            "amount_cents",
            "posting__run",
        )
        fields += ("posting__run__version", "explanation")
        rows = frame_of(lines.order_by("dated", "pk"), *fields).astype({"posting__run": "Int64"})
        is_public = rows["concept"].isin(_PUBLIC_REFERENCES)
        rows["reference"] = rows["reference"].where(is_public, "")
        rows["basis"] = rows["explanation"].map(say).where(is_public, "")
        awarded = Bid.objects.published().exclude(awarded_right="").values_list("awarded_right", flat=True)
        rows["sold_in_a_call"] = (rows["concept"] == Concept.AUCTION_REVENUE) & rows["reference"].isin(list(awarded))
        shown = (DAY, columns.CONCEPT, _RIGHT, columns.INTO_ACCOUNT, _ADJUSTMENT, _BASIS)
    else:
        rows = summed(lines, ["dated", "concept"], ["amount_cents"])
        rows = rows.assign(dated=span.steps(rows["dated"])).groupby(["dated", "concept"], as_index=False).sum()
        shown = (span.column, columns.CONCEPT, columns.INTO_ACCOUNT)

    def part(row: Row) -> str:
        if span.by_day:
            return _source_of(row)
        return selection.narrowed(span.step(row["date"]), concept=row["concept"]).address("explain:account-total")

    rows = rows.rename(columns={"dated": "date"}).assign(inflow_cents=-rows["amount_cents"])
    listing = Listing(
        "parts",
        _PARTS,
        shown,
        rows,
        {"inflow_cents": part},
        totalled=True,
        minor=("reference", "is_adjustment", "basis"),
    )
    adjusted = Text(
        "An adjustment is the difference from what was posted before, and opens what changed.",
        "Un ajuste es la diferencia con lo asentado antes, y abre lo que cambió.",
    )
    private = Text(
        "An amount with neither link nor basis comes from a participant's statement, where it is explained.",
        "Un monto sin enlace ni fundamento viene del DTER de un participante, donde se explica.",
    )
    return _total(columns.INTO_ACCOUNT, listing, *[adjusted, private] * span.by_day)


def explain_awards(selection: Selection) -> Explanation:
    fields = ("month", "call_code", "bid__serial", "agent", "origin", "area", "kind", "kw", "payment_cents")
    rows = frame_of(queries.awards(selection).order_by(*fields[:3]), *fields).rename(columns={"month": "date"})
    rows["awarded_kw"] = rows["kw"].where(rows["kind"] != SALE, -rows["kw"])
    awarded = columns.power("awarded", "Bought, or sold if negative", "Comprado, o vendido si es negativo")
    shown = (MONTH, columns.CALL, AGENT, columns.ORIGIN, columns.DESTINATION, awarded, columns.PAYMENT)
    links = {"payment_cents": lambda row: address("calls:award", row["call_code"], row["bid__serial"])}
    return _total(columns.PAYMENT, Listing("parts", _PARTS, shown, rows, links))


def _source_of(line: Row) -> str:
    """The address that explains a line of the compensation account. Blank if it has no public explanation."""
    run = line["posting__run"]
    if run and line["posting__run__version"] > 1 and line["concept"] in (Concept.REFUND, Concept.NET_CVT):
        return address("explain:changes", run)
    if run and line["concept"] == Concept.REFUND:
        return address("explain:charges", run, concept="REFUND", reference=line["reference"])
    if line["sold_in_a_call"]:
        return address("calls:right", line["reference"])
    return address("explain:day", run) if run and line["concept"] == Concept.NET_CVT else ""


def _total(column: Column, listing: Listing, *remarks: Text) -> Explanation:
    total = Headline(Text("Total", "Total"), display.cell(column, listing.frame[column.field].sum()))
    return Explanation(column.label, [], [Section(_PARTS, [_ADD_UP, *remarks], listing=listing)], [total])
