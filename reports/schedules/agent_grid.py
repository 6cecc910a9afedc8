"""An agent's schedule as a grid and a chart. Each figure leads to its explanation."""

from typing import Any

import pandas as pd

from portal.days.models import Run
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web import display
from portal.web.charts import ACCENT, INK, plain
from portal.web.hour_grid import PRICE, CellMark, HourGrid, HourRow
from portal.web.language import say
from reports.explain.links import Links
from reports.schedules.calc.tables import AGENT_SCHEDULE, CONTRACT_KIND, INVALID, UNMATCHED
from reports.schedules.drawing import bars, hourly_chart, marking_changes, steps, sums_by_hour
from reports.schedules.published import AgentSchedule
from reports.widgets.listings import Linker
from reports.widgets.names import ROLES
from reports.widgets.selection import address

_USD = Column("usd", Kind.USD, Text("USD", "USD"))
_IN_ALL = Text("In all", "En total")
_INJECTS, _WITHDRAWS = Text("Injects (MW)", "Inyecta (MW)"), Text("Withdraws (MW)", "Retira (MW)")
_COLLECTS, _PAYS = Text("To collect (USD)", "A cobrar (USD)"), Text("To pay (USD)", "A pagar (USD)")
_DECLARED, _OFFERED = Text("Declared (MW)", "Declarado (MW)"), Text("Offered (MW)", "Ofertado (MW)")
_REDUCED, _LEFT = Text("Reduced (MW)", "Reducido (MW)"), Text("Not accepted (MW)", "No aceptado (MW)")
_SCHEDULED, _PRICE = Text("Scheduled (MW)", "Programado (MW)"), Text("Price (USD/MWh)", "Precio (USD/MWh)")
_FLEXIBILITY = Text("flexibility of {contract}", "flexibilidad de {contract}")
_NODE = Text("node {node}", "nodo {node}")
_CUT = CellMark("warn", Text("Reduced. Open it to see why.", "Reducido. Ábralo para ver por qué."))
_STATES = {
    INVALID: CellMark("bad", Text("Invalidated. Open it to see why.", "Invalidado. Ábralo para ver por qué.")),
    UNMATCHED: CellMark("bad", Text("The two declarations did not match.", "Las dos declaraciones no coincidieron.")),
}
_SUMMARY = Text(
    "Over the day it injects {injected} MWh and withdraws {withdrawn} MWh. Of {declared} MWh declared in contracts, "
    "{scheduled} were scheduled.",
    "En el día inyecta {injected} MWh y retira {withdrawn} MWh. De {declared} MWh declarados en contratos se "
    "programaron {scheduled}.",
)
_PRICES = Text(
    "Prices at its nodes run from {least} to {most} USD/MWh.",
    "Los precios en sus nodos van de {least} a {most} USD/MWh.",
)


def agent_grid(schedule: AgentSchedule) -> HourGrid:
    rows = _rows(schedule, schedule.run, schedule.table)
    if schedule.previous and schedule.before is not None:
        earlier = _rows(schedule, schedule.previous, schedule.before)
        rows = marking_changes(rows, earlier, schedule.previous.version or 0)
    return HourGrid(AGENT_SCHEDULE.title, [row for row in rows if row.group != _IN_ALL or row.values or row.marks])


def _moved(table: pd.DataFrame) -> tuple[dict[int, int], dict[int, int]]:
    """What is injected and what is withdrawn, by period. They are at different nodes, and so are not netted."""
    net = table["net_injection_kw"]
    return sums_by_hour(table[net > 0], "net_injection_kw"), sums_by_hour(table[net < 0], "net_injection_kw", -1)


def _rows(schedule: AgentSchedule, run: Run, table: pd.DataFrame) -> list[HourRow]:
    (injected, withdrawn), cents = _moved(table), schedule.cents_by_hour(run)
    rows = [
        HourRow("injected", _INJECTS, injected, group=_IN_ALL),
        HourRow("withdrawn", _WITHDRAWS, withdrawn, group=_IN_ALL),
    ]
    for key, label, sign in (("collects", _COLLECTS, -1), ("pays", _PAYS, 1)):
        amounts = {period: amount * sign for period, amount in cents.items() if amount * sign > 0}
        links = {p: address("explain:charges", run.pk, agent=schedule.subject, period=p) for p in amounts}
        rows.append(HourRow(key, label, amounts, _USD, _IN_ALL, links=links))
    for _, hours in table.groupby(["kind", "reference", "role", "node"]):
        rows += _rows_of_one(hours, Links(run.pk))
    return rows


def _rows_of_one(hours: pd.DataFrame, to: Links) -> list[HourRow]:
    """The rows of one side of a contract, or of one offer."""
    kind, code, role, node, contract = hours.iloc[0][["kind", "reference", "role", "node", "contract"]]
    is_contract, states = kind == CONTRACT_KIND, dict(zip(hours["period"].tolist(), hours["state"], strict=True))
    parts = (code, ROLES[role], node and _NODE.format(node=node), contract and _FLEXIBILITY.format(contract=contract))
    group, declared = " · ".join(say(part) for part in parts if part), sums_by_hour(hours, "declared_kw")

    def row(name: str, label: Text, values: dict[int, int], link: Linker | None, **more: Any) -> HourRow:
        subject = {"contract": code, "offer": code, "node": node}
        links = {period: link(subject | {"period": period}) for period in values if link and declared.get(period)}
        return HourRow(f"{name}:{kind}:{code}:{role}:{node}", label, values, group=group, links=links, **more)

    why = to.contract if is_contract else to.offer
    reduced = {period: kw for period, kw in sums_by_hour(hours, "reduced_kw").items() if kw}
    refused = {period: _STATES[state] for period, state in states.items() if state in _STATES}
    cut = dict.fromkeys(reduced if is_contract else (), _CUT) | refused
    rows = [
        row("declared", _DECLARED if is_contract else _OFFERED, declared, None),
        row(
            "reduced", _REDUCED if is_contract else _LEFT, reduced, why, marks={p: cut[p] for p in cut if p in reduced}
        ),
        row("scheduled", _SCHEDULED, sums_by_hour(hours, "scheduled_kw"), why, marks=refused),
    ]
    if is_contract:
        label, sign = (_INJECTS, 1) if role == "seller" else (_WITHDRAWS, -1)
        rows.append(row("moved", label, sums_by_hour(hours, "net_injection_kw", sign), why))
    return [*rows, row("price", _PRICE, sums_by_hour(hours, "price_cents"), to.price, column=PRICE)]


def agent_chart(schedule: AgentSchedule) -> dict[str, Any]:
    """The contracts and the opportunity offers in bars, up to what was declared, with what is injected or withdrawn."""
    table = schedule.table
    contracts = table[table["kind"] == CONTRACT_KIND].drop_duplicates(["period", "reference"])
    offers = table[(table["kind"] != CONTRACT_KIND) & (table["contract"] == "")]
    injected, withdrawn = _moved(table)
    traces = [
        bars(Text("Contracts, scheduled", "Contratos: programado"), sums_by_hour(contracts, "scheduled_kw"), ACCENT),
        bars(Text("Offers, accepted", "Ofertas: aceptado"), sums_by_hour(offers, "scheduled_kw"), "#a9b7bd"),
        bars(Text("Contracts, reduced", "Contratos: reducido"), sums_by_hour(contracts, "reduced_kw"), "#d98e04"),
        steps(_INJECTS, injected, INK),
        steps(_WITHDRAWS, withdrawn, INK, "dot"),
    ]
    finding = _SUMMARY.format(
        injected=display.mw(sum(injected.values())),
        withdrawn=display.mw(sum(withdrawn.values())),
        declared=display.mw(int(contracts["declared_kw"].sum())),
        scheduled=display.mw(int(contracts["scheduled_kw"].sum())),
    )
    return hourly_chart([trace for trace in traces if any(trace["y"])], "MW", finding)


def price_chart(schedule: AgentSchedule) -> dict[str, Any] | None:
    """The price at each of the agent's nodes."""
    priced = schedule.table.dropna(subset="price_cents").drop_duplicates(["period", "node"])
    if priced.empty:
        return None
    traces = [
        steps(plain(str(node)), sums_by_hour(rows, "price_cents"), per_unit=100)
        for node, rows in priced.groupby("node")
    ]
    prices = priced["price_cents"]
    finding = _PRICES.format(least=display.usd(prices.min()), most=display.usd(prices.max()))
    return hourly_chart(traces, "USD/MWh", finding)
