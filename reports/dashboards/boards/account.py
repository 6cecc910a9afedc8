"""The compensation account (CGC), straight from the ledger."""

from collections.abc import Callable
from datetime import timedelta

import pandas as pd

from portal.text import Text
from portal.web.charts import ACCENT
from portal.web.display import usd
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.summaries import queries
from reports.summaries.models import summed
from reports.widgets import columns
from reports.widgets.calc.spans import Span
from reports.widgets.columns import INTO_ACCOUNT
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import Selection, in_words

_BALANCE = columns.usd("balance", "Balance", "Saldo")
_MOVEMENT = Text("Net movement", "Movimiento neto")
_ROUTE = "explain:account-total"


def build(selection: Selection) -> Board | None:
    span, lines = selection.span, queries.account_lines()
    rows = summed(lines.filter(dated__lte=span.last), ["dated", "concept"], ["amount_cents"])
    rows["inflow_cents"] = -rows["amount_cents"]
    if rows.empty or rows["dated"].max() < span.first:
        return None
    start, earlier = rows["dated"].min(), rows["dated"] < span.first
    opening, rows = rows.loc[earlier, "inflow_cents"].sum(), rows[~earlier]
    steps = rows.assign(date=span.steps(rows["dated"])).groupby("date", as_index=False)["inflow_cents"].sum()
    steps["balance_cents"] = opening + steps["inflow_cents"].cumsum()
    concepts = (
        rows.groupby("concept", as_index=False)["inflow_cents"].sum().sort_values("inflow_cents", ascending=False)
    )

    def balance(row: Row) -> str:
        return Selection(Span(start, span.step(row["date"]).last)).address(_ROUTE)

    def moved(row: Row) -> str:
        return Selection(span.step(row["date"])).address(_ROUTE)

    balances = Listing("balance", Text("Balance", "Saldo"), (span.column, _BALANCE), steps, {"balance_cents": balance})
    line = figures.bars_by_step(balances, span, figures.series_of(_BALANCE))
    line["data"][0] |= {"type": "scatter", "mode": "lines+markers", "line": {"color": ACCENT, "width": 2.5}}
    line["layout"]["yaxis"]["rangemode"] = "tozero"
    shown = (span.column, INTO_ACCOUNT)
    movements = Listing("movement", _MOVEMENT, shown, steps, {"inflow_cents": moved}, totalled=True)
    by_concept = Listing(
        "concepts",
        Text("What came in and what went out", "Lo que entró y lo que salió"),
        (columns.CONCEPT, INTO_ACCOUNT),
        concepts,
        {"inflow_cents": lambda row: selection.narrowed(concept=row["concept"]).address(_ROUTE)},
        totalled=True,
    )
    before = Selection(Span(start, span.first - timedelta(1))).address(_ROUTE) if earlier.any() else ""
    headlines = [
        Headline(Text("Opening balance", "Saldo inicial"), usd(opening), "USD", before),
        Headline(_MOVEMENT, usd(rows["inflow_cents"].sum()), "USD", selection.address(_ROUTE)),
        Headline(
            Text("Closing balance", "Saldo final"), usd(steps["balance_cents"].iloc[-1]), "USD", balance(steps.iloc[-1])
        ),
    ]
    note = Text(
        "A month's own entries, such as auction revenue, and adjustments of earlier months stand on its first day.",
        "Los asientos mensuales, como los ingresos por derechos, y los ajustes de meses anteriores figuran el "
        "primer día del mes.",
    )
    ranked = figures.ranking(
        by_concept, lambda row: in_words("concept", row["concept"]), figures.series_of(INTO_ACCOUNT)
    )
    bars = figures.bars_by_step(movements, span, figures.series_of(INTO_ACCOUNT))
    ends = sentence(
        "The balance went from {opening} to {closing} USD.",
        "El saldo pasó de {opening} a {closing} USD.",
        opening=usd(opening),
        closing=usd(steps["balance_cents"].iloc[-1]),
    )
    panels = [
        Panel(balances, line, finding=ends),
        Panel(movements, bars, note, finding=_extremes(steps, lambda row: span.label(row["date"]))),
        Panel(by_concept, ranked, finding=_extremes(concepts, lambda row: in_words("concept", row["concept"]))),
    ]
    return Board(headlines, panels)


def _extremes(rows: pd.DataFrame, label: Callable[[Row], str]) -> str:
    """The largest net inflow and the largest net outflow, of those that there were."""
    words = Text("Largest inflow", "Mayor entrada"), Text("Largest outflow", "Mayor salida")
    said = findings.extremes(rows, INTO_ACCOUNT, label, *words)
    return said or sentence("What came in equals what went out.", "Entró lo mismo que salió.")


def _usual() -> Span:
    """The days shown by default: the latest year in which the account moved.

    Rights are posted months ahead, and those months are left out.
    """
    lines = queries.account_lines().filter(dated__lte=queries.latest_days(1).last)
    whole = queries.extent(lines, "dated") or queries.latest_days(30)
    return queries.extent(lines.filter(dated__gte=Span.ending(whole.last, 365).first), "dated") or whole


DASHBOARD = Dashboard(
    "account",
    Text("Account", "Cuenta"),
    Text("The compensation account", "Cuenta General de Compensación"),
    Text("Does the market's common fund grow or shrink?", "¿Crece o mengua el fondo común del mercado?"),
    Text(
        "The region's common account (CGC) takes what the lines collect and what rights are sold for, and pays "
        "the refunds.",
        "La cuenta común de la región (CGC) recibe lo que recaudan las líneas y la venta de derechos, y paga los "
        "reintegros.",
    ),
    Text(
        "Positive is in the account's favour. The balance starts from zero with the first entry in these books.",
        "Positivo es a favor de la cuenta. El saldo parte de cero con el primer asiento de estos libros.",
    ),
    ("first", "last"),
    build,
    usual=_usual,
    empty=Text("The account did not move in these days.", "La cuenta no tuvo movimientos en estos días."),
)
