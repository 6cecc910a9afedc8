"""What each transmission right cost, against what it has earned."""

from dataclasses import replace
from datetime import date

import pandas as pd

from auctions.rights.calc.inputs import FINANCIAL
from portal.registry.models import Right
from portal.text import Text
from portal.web.charts import ACCENT, INK, plain
from portal.web.display import usd
from portal.web.language import say
from portal.web.schemas import records
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.calc.right_costs import RightTerm, costs
from reports.summaries import queries
from reports.summaries.models import summed
from reports.widgets import columns
from reports.widgets.calc.spans import Span, month_end
from reports.widgets.listings import Headline, Linker, Listing, Row
from reports.widgets.selection import Selection

COST, EARNED = columns.usd("cost", "Cost", "Costo"), columns.usd("earned", "Earned", "Ganado")
_NET = columns.usd("net", "Earned less cost", "Ganado menos costo")
_SHOWN = (columns.RIGHT, columns.HOLDER, COST, columns.RENT, columns.REFUND, EARNED, _NET)


def _terms(span: Span) -> list[RightTerm]:
    """The firm rights of the registry, and the financial ones, which only their awards record."""
    firm = Right.objects.between(span.first, span.last)
    financial = queries.awards(Selection(span)).filter(kind=FINANCIAL, kw__gt=0)
    awards = financial.values_list("bid__awarded_right", "agent", "month", "payment_cents")
    return [
        *map(RightTerm._make, firm.values_list("right", "holder", "valid_from", "valid_to", "payment_cents")),
        *(RightTerm(right, holder, month, month_end(month), cents) for right, holder, month, cents in awards),
    ]


def balances(selection: Selection) -> pd.DataFrame:
    """A row for each right and holder, dearest first.

    The cost is missing, and not zero, where a right earned in a month for which the registry has no payment.
    """
    span = selection.span
    paid = costs(_terms(span), queries.published_days(span))
    amounts = queries.path_amounts(Selection(span)).exclude(right="")
    earned = summed(amounts, ["right", "holder", "date"], ["rent_cents", "refund_cents"])
    sums = {key: [0, 0] for key in paid}
    unpriced = set()
    day: date
    for right, holder, day, rent, refund in zip(*(earned[name].tolist() for name in earned), strict=True):
        own = sums.setdefault((right, holder), [0, 0])
        own[:] = own[0] + rent, own[1] + refund
        if day.replace(day=1) not in paid.get((right, holder), ()):
            unpriced.add((right, holder))
    rows = pd.DataFrame(
        [(*key, None if key in unpriced else sum(paid[key].values()), *sums[key]) for key in sorted(sums)],
        columns=["right", "holder", "cost_cents", "rent_cents", "refund_cents"],
    ).astype({"cost_cents": "Int64", "rent_cents": "int64", "refund_cents": "int64"})
    rows["earned_cents"] = rows["rent_cents"] + rows["refund_cents"]
    rows["net_cents"] = rows["earned_cents"] - rows["cost_cents"]
    return selection.rows_of(rows).sort_values(["cost_cents", "earned_cents"], ascending=False, kind="stable")


def _table(selection: Selection, name: str, title: Text, rows: pd.DataFrame) -> Listing:
    def link(measure: str) -> Linker:
        return lambda row: selection.narrowed(right=row["right"], holder=row["holder"]).address(
            "explain:total", measure
        )

    links = {"rent_cents": link("rent"), "refund_cents": link("refund")}
    return Listing(name, title, _SHOWN, rows, links, totalled=True, minor=("holder", "rent_usd", "refund_usd"))


def _name(row: Row) -> str:
    return f"{row['right']} · {row['holder']}"


def against_cost(selection: Selection, rows: pd.DataFrame) -> Panel:
    """The dearest rights, each with its cost beside its earnings."""
    table = _table(selection, "rights", Text("Rights: cost and earnings", "Derechos: costo y ganancia"), rows)
    priced = rows.dropna(subset="cost_cents")
    finding = sentence("No right was in force.", "No hubo derechos vigentes.")
    if len(priced):
        finding = sentence(
            "Rights that cost {cost} USD earned {earned}. Those that earned more than they cost: {ahead} of {all}.",
            "Derechos que costaron {cost} USD ganaron {earned}. Los que superaron su costo: {ahead} de {all}.",
            cost=usd(priced["cost_cents"].sum()),
            earned=usd(priced["earned_cents"].sum()),
            ahead=(priced["net_cents"] > 0).sum(),
            all=len(priced),
        )
    if unknown := len(rows) - len(priced):
        en, es = "Not compared, as the registry lacks their cost: {n}.", "Sin comparar, por no constar su costo: {n}."
        finding = f"{finding * bool(len(priced))} {sentence(en, es, n=unknown)}".strip()
    series = [figures.Bars(figures.name_of(c), c, hue) for c, hue in ((COST, figures.SECOND), (EARNED, ACCENT))]
    return Panel(table, figures.ranking(table, _name, series), finding=finding)


def _every_right(selection: Selection, priced: pd.DataFrame) -> Panel:
    rows = priced.sort_values("net_cents", ascending=False, kind="stable")
    table = _table(selection, "returns", Text("Which rights paid off", "Qué derechos se pagaron solos"), rows)
    top = max(rows["cost_cents"].max(), 100) / 100
    data: list[dict[str, object]] = [
        {"x": [0, top], "y": [0, top], "mode": "lines", "line": {"color": INK, "width": 1, "dash": "dot"}}
        | {"type": "scatter", "name": "", "hoverinfo": "skip"}
    ]
    for name, part, colour, symbol in (
        (Text("Earned more than it cost", "Ganó más de lo que costó"), rows["net_cents"] > 0, ACCENT, "circle"),
        (Text("Did not", "No lo hizo"), rows["net_cents"] <= 0, figures.THIRD, "diamond"),
    ):
        own = records(rows[part])
        trace = {
            "type": "scatter",
            "mode": "markers",
            "name": say(name),
            "x": figures.scaled(rows.loc[part, "cost_cents"], COST),
            "y": figures.scaled(rows.loc[part, "earned_cents"], EARNED),
            "marker": {"color": colour, "symbol": symbol, "size": 9, "line": {"color": "#fff", "width": 1}},
            "cliponaxis": False,
            "hovertext": [plain(_name(row)) for row in own],
            "customdata": [table.links["rent_cents"](row) for row in own],
            "hovertemplate": "%{hovertext}<br>%{x:,.2f} → %{y:,.2f} USD<extra></extra>",
        }
        data += [trace] * bool(own)
    axes = {
        axis: {"title": {"text": say(column.label), "font": {"size": 12}}, "tickformat": "~s", "rangemode": "tozero"}
        for axis, column in (("xaxis", COST), ("yaxis", EARNED))
    }
    (best, most), (worst, least) = (findings.at_most(rows, "net_cents", _name, least=end) for end in (False, True))
    finding = sentence(
        "Earnings less cost ran from {least} USD ({worst}) to {most} ({best}).",
        "Lo ganado menos el costo varió entre {least} USD ({worst}) y {most} ({best}).",
        **{"least": usd(least), "worst": worst, "most": usd(most), "best": best},
    )
    if least == most:
        en, es = "{name}: earnings less cost of {net} USD.", "{name}: lo ganado menos el costo fue de {net} USD."
        finding = sentence(en, es, name=best, net=usd(most))
    note = Text(
        "A dot for each right. Above the dotted line, it earned more than it cost.",
        "Un punto por derecho. Sobre la línea punteada, ganó más de lo que costó.",
    )
    return Panel(table, figures.figure(data, axes), note, finding=finding)


def build(selection: Selection) -> Board | None:
    rows = balances(selection)
    if rows.empty:
        return None
    priced, ranked = rows.dropna(subset="cost_cents"), against_cost(selection, rows)
    if priced.empty:
        return Board([], [ranked])
    headlines = [
        Headline(figures.name_of(c), usd(priced[c.field].sum()), "USD", "#rights") for c in (COST, EARNED, _NET)
    ]
    return Board(headlines, [_every_right(selection, priced), replace(ranked, note=_DEAREST)])


_DEAREST = Text("The dearest first.", "Primero los más caros.")

DASHBOARD = Dashboard(
    "rights",
    Text("Cost and earnings", "Costo y ganancia"),
    Text("What rights cost, and what they earned", "Lo que costaron los derechos y lo que ganaron"),
    Text("Was a transmission right worth its price?", "¿Valió su precio un derecho de transmisión?"),
    Text(
        "What each holder paid for its right, against the congestion rent and the refunds that the right brought it.",
        "Lo que pagó cada titular por su derecho, frente a la renta de congestión y los reintegros que le dio.",
    ),
    Text(
        "Both sides count the same published days: a month's payment counts by the part of its days that is published. "
        "Earnings are rent plus refunds, before the contract's own CMORC.",
        "Ambos lados cuentan los mismos días publicados: el pago de un mes cuenta por la parte de sus días que está "
        "publicada. Lo ganado es la renta más los reintegros, antes del CMORC del contrato.",
    ),
    ("first", "last", "holder", "right"),
    build,
    usual=queries.latest_year,
    options=lambda span: {"holder": Right.objects.between(span.first, span.last).values_list("holder", flat=True)},
    empty=Text(
        "No right was in force on a published day of this selection.",
        "Ningún derecho rigió en un día publicado de esta selección.",
    ),
    counts_days=True,
)
