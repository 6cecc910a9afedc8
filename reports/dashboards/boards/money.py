"""Where a month's money went: one diagram, from the charges to rent, refunds and the compensation account."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from portal.text import Text
from portal.web.charts import ACCENT
from portal.web.display import usd
from portal.web.language import say
from portal.web.sentences import sentence
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.calc import money, ribbons
from reports.dashboards.calc.money import ACCOUNT, NAMES, POOLS, Flow
from reports.summaries import queries
from reports.summaries.models import summed
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.names import ALL_REFUNDS
from reports.widgets.selection import Selection
from settlement.ledger.calc.entries import Concept, Holder
from settlement.ledger.models import Line, last_closed_month

_TITLE = Text("Where the money went", "Adónde fue el dinero")
_SHOWN = (columns.code("source", "From", "De"), columns.code("target", "To", "A"), columns.AMOUNT)
_CONCEPTS = {"rights": Concept.AUCTION_REVENUE, "refunds": ALL_REFUNDS, "net_cvt": Concept.NET_CVT}
_COLOURS = {"rent": figures.THIRD, "refunds": figures.THIRD, "kept": figures.SECOND, "drawn": figures.SECOND}


def month_flows(selection: Selection) -> list[Flow]:
    """The flows of the lines that the month's statement (DTER) carries, adjustments of earlier months included."""
    month = selection.span.first
    daily = Line.objects.filter(month=month, concept__in=money.OF_THE_MARKET.values()).exclude(kind=Holder.CGC)
    charged, booked = (
        summed(lines, ["concept"], ["amount_cents"]).set_index("concept")["amount_cents"]
        for lines in (daily, queries.account_lines().filter(month=month))
    )
    return money.flows(charged.to_dict(), (-booked).to_dict())


def flow_panel(selection: Selection, flows: Sequence[Flow]) -> Panel:
    rows = pd.DataFrame(
        [(flow.item, say(NAMES[flow.source]), say(NAMES[flow.target]), flow.cents) for flow in flows],
        columns=["item", "source", "target", "amount_cents"],
    )

    def link(row: Row) -> str:
        if row["item"] in ("tpnc", "unmatched"):
            return ""
        if row["item"] in ("cmorc", "rent"):
            return selection.address("explain:total", row["item"])
        concept = {"concept": _CONCEPTS[row["item"]]} if row["item"] in _CONCEPTS else {}
        return selection.narrowed(None, **concept).address("explain:account-total")

    table = Listing("flows", _TITLE, _SHOWN, rows, {"amount_cents": link})
    if not flows:
        return Panel(table, {}, finding=sentence("No money moved in this month.", "No se movió dinero en este mes."))
    note = Text(
        "In USD. Each band is as wide as its amount, and what enters each pool leaves it, to the cent.",
        "En USD. El grosor de cada banda es su monto, y lo que entra en cada fondo sale de él, al centavo.",
    )
    diagram = ribbons.lay_out(flows)
    chart = {
        "diagram": diagram,
        "height": f"{diagram.height:.0f}",
        "ribbons": [_ribbon(ribbon, link({"item": ribbon.flow.item})) for ribbon in diagram.ribbons],
        "pools": [_pool(pool) for pool in diagram.pools],
    }
    return Panel(table, chart, note, finding=_in_words(flows), drawing="dashboards/flows.html")


def _ribbon(ribbon: ribbons.Ribbon, url: str) -> dict[str, Any]:
    flow = ribbon.flow
    if flow.source not in POOLS:
        side, place = "source", f"left:0;top:{ribbon.left_top:.0f}px"
    elif flow.target not in POOLS:
        side, place = "use", f"right:0;top:{ribbon.right_top:.0f}px"
    else:
        side, place = "between", f"left:50%;top:{(ribbon.left_top + ribbon.right_top + ribbon.thickness) / 2:.0f}px"
    return {
        "path": "".join(step + " ".join(f"{n:.1f}" for n in numbers) for step, numbers in ribbon.outline) + "Z",
        "colour": _COLOURS.get(flow.item, ACCENT),
        "name": say(NAMES[flow.item]),
        "cents": flow.cents,
        "url": url,
        "side": side,
        "place": place,
    }


def _pool(pool: ribbons.Pool) -> dict[str, Any]:
    return {
        "name": say(NAMES[pool.name]),
        "cents": pool.cents,
        "path": f"M{pool.left} {pool.top:.1f}h{ribbons.POOL_WIDTH}v{pool.height:.1f}h-{ribbons.POOL_WIDTH}Z",
        "side": "below" if pool.name == ACCOUNT else "above",
        "place": f"left:{pool.left + 1}%;top:{pool.top + pool.height * (pool.name == ACCOUNT):.0f}px",
    }


def _paid_out(flows: Sequence[Flow], *items: str) -> int:
    """What left the pools under these items, less what entered under them."""
    return sum(flow.cents if flow.source in POOLS else -flow.cents for flow in flows if flow.item in items)


def _in_words(flows: Sequence[Flow]) -> str:
    kept = _paid_out(flows, "kept", "drawn")
    account = Text("the compensation account kept {amount}", "la cuenta de compensación se quedó con {amount}")
    if kept < 0:
        account = Text("the compensation account put in {amount}", "la cuenta de compensación puso {amount}")
    other = _paid_out(flows, "other", "unmatched")
    words = sentence(
        "Charges came to {charged} USD. Rent took {rent} and refunds {refunds}; {account}.",
        "Los cargos sumaron {charged} USD. La renta se llevó {rent} y los reintegros {refunds}; {account}.",
        charged=usd(-_paid_out(flows, "tpnc", "cmorc", "rights")),
        rent=usd(_paid_out(flows, "rent")),
        refunds=usd(_paid_out(flows, "refunds")),
        account=account.format(amount=usd(abs(kept))),
    )
    rest = sentence(" Other entries paid out {amount}.", " Por otros asientos salieron {amount}.", amount=usd(other))
    if other < 0:
        rest = sentence(
            " Other entries brought in {cents}.", " Por otros asientos entraron {cents}.", cents=usd(-other)
        )
    return words + rest * bool(other)


def open_month(selection: Selection) -> list[str]:
    """The caveat of a month that is not closed, if it is not."""
    closed = last_closed_month()
    if closed and selection.span.first <= closed:
        return []
    en = "The month is not closed: its amounts may change, and some payments for rights are posted only at the close."
    es = "El mes no está cerrado: sus montos pueden cambiar, y algunos pagos por derechos solo se asientan al cierre."
    return [sentence(en, es)]


def build(selection: Selection) -> Board | None:
    if not (flows := month_flows(selection)):
        return None
    account = selection.address("explain:account-total")
    refunds = selection.narrowed(concept=ALL_REFUNDS).address("explain:account-total")
    headlines = [
        Headline(Text("Charges", "Cargos"), usd(-_paid_out(flows, "tpnc", "cmorc", "rights")), "USD", "#flows"),
        Headline(NAMES["rent"], usd(_paid_out(flows, "rent")), "USD", selection.address("explain:total", "rent")),
        Headline(NAMES["refunds"], usd(_paid_out(flows, "refunds")), "USD", refunds),
        Headline(
            Text("The account's net", "Neto de la cuenta"), usd(_paid_out(flows, "kept", "drawn")), "USD", account
        ),
    ]
    return Board(headlines, [flow_panel(selection, flows)], caveats=open_month(selection))


DASHBOARD = Dashboard(
    "money",
    Text("The month's money", "El dinero del mes"),
    Text("The month's money", "El dinero del mes"),
    Text("Who paid, and where did it go?", "¿Quién pagó y adónde fue?"),
    Text(
        "The daily market's charges pay the congestion rent. What is left over, or lacking, is the compensation "
        "account's, which also takes the payments for rights and pays the refunds.",
        "Los cargos del mercado diario pagan la renta de congestión. Lo que sobra o falta es de la cuenta de "
        "compensación, que además cobra los derechos y paga los reintegros.",
    ),
    Text(
        "Money runs from left to right. These are the ledger's lines for the month's statement (DTER), so they include "
        "adjustments of earlier months, which the totals by day do not.",
        "El dinero corre de izquierda a derecha. Son los asientos del DTER del mes, así que incluyen ajustes de meses "
        "anteriores, que los totales por día no incluyen.",
    ),
    ("month",),
    build,
    usual=queries.latest_month,
    options=lambda span: {"month": queries.published_months()},
    empty=Text("No money moved in this month.", "No se movió dinero en este mes."),
    counts_days=True,
)
