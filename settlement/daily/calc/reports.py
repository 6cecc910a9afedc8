"""A day's results, arranged as EOR's daily reports."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from auctions.predispatch.calc import tables as energy
from portal.market import AREA_NAMES
from portal.tables import day as inputs
from portal.tables.schema import Schema
from portal.text import Text
from settlement.charges.calc.tables import CHARGES
from settlement.daily.calc import layouts

Sheets = list[tuple[Schema, pd.DataFrame]]

_OFFER_TYPES = {
    ("", "injection"): "Oferta de Inyección",
    ("", "withdrawal"): "Oferta de Retiro",
    ("", "transmission"): "Oferta de Transmisión",
    ("CF", "seller"): "CF O.I. Flexibilidad",
    ("CF", "buyer"): "CF Ret. Requerido",
    ("CNFFF", "seller"): "CNFFF Inyección",
    ("CNFFF", "buyer"): "CNFFF Retiro",
}
_CONTRACT_TYPES = {"CF": "Contratos Firmes", "CNFFF": "Contratos No Firmes Físicos Flexibles"}


@dataclass(frozen=True)
class ReportedDay:
    """A day as one reader's reports see it."""

    date: date
    table: Callable[[Schema], pd.DataFrame]
    """Gives any table of the case or of its results."""
    agents: frozenset[str] | None = None
    """Whose rows are wanted; with none, everybody's."""
    points: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The metering point of an agent at a node. Where it is not known, the report gives the node."""
    calls: Mapping[str, str] = field(default_factory=dict)
    """The auction in which each right was awarded."""

    def own(self, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The rows that name one of the reader's agents in any of these columns."""
        return rows if self.agents is None else rows[rows[list(columns)].isin(self.agents).any(axis="columns")]

    def charges(self, concept: str) -> pd.DataFrame:
        rows = self.table(CHARGES)
        return self.own(rows[rows["concept"] == concept], "agent").sort_values(["agent", "period"], kind="stable")

    def point(self, agents: pd.Series, nodes: pd.Series) -> list[str]:
        """The metering point of each agent at its node, or else the node."""
        return [self.points.get(place, place[1]) for place in zip(agents, nodes, strict=True)]


def reductions(day: ReportedDay) -> Sheets:
    holders = day.table(inputs.RIGHTS)[["right", "holder"]]
    contracts = day.table(inputs.CONTRACTS).merge(holders, on="right")
    cuts = day.table(energy.REDUCTIONS)
    cuts = cuts.assign(constraint=cuts["constraint"].map(_limiting))
    rows = day.own(cuts.merge(contracts, on="contract"), "seller", "buyer", "holder")
    rows = rows.assign(counterparty=rows["seller"].where(rows["holder"] == rows["buyer"], rows["buyer"]))
    flows = _reduced_flows(cuts[cuts["constraint"] != _limiting(energy.UNCONNECTED)])
    return [
        (layouts.REDUCTIONS, rows),
        (layouts.REDUCED_FLOWS, flows.merge(rows[["period", "constraint"]].drop_duplicates())),
    ]


def _limiting(constraint: str) -> str:
    """What cut a contract, in the words of EOR's report."""
    if constraint == energy.UNCONNECTED:
        return "Nodo de retiro e inyección no conexos"
    return constraint if constraint in inputs.CONSTRAINT.choices else f"Elemento de red: {constraint}"


def _reduced_flows(cuts: pd.DataFrame) -> pd.DataFrame:
    """How each limit that cut contracts was filled.

    As in EOR's table 13: the national flow, the firm flow and its losses add up to the limit.
    """
    limits = cuts.sort_values("round", kind="stable").drop_duplicates(["period", "constraint"], keep="last")
    room = limits["limit_kw"] - limits["national_flow_kw"] - limits["losses_kw"]
    return limits.assign(firm_flow_kw=room.where(limits["factor"] > 0, 0)).sort_values(["period", "constraint"])


def invalidations(day: ReportedDay) -> Sheets:
    rows = day.own(day.table(energy.INVALIDATED), "agent")
    areas = day.table(inputs.NODES).set_index("node")["area"]
    rows = rows.assign(
        country=[AREA_NAMES[areas[node]].es.upper() for node in rows["node"]],
        point=day.point(rows["agent"], rows["node"]),
        reason=[energy.REASONS[reason].es for reason in rows["reason"]],
    )
    offers, declarations = rows[rows["kind"] == "offer"], rows[rows["kind"] == "declaration"]
    sides = day.table(inputs.OFFERS).drop_duplicates(["period", "offer"]).set_index(["period", "offer"])["side"]
    offer_types = [
        _OFFER_TYPES.get(("", sides.get(offer)), "")
        for offer in zip(offers["period"], offers["reference"], strict=True)
    ]
    types = day.table(inputs.CONTRACTS).set_index("contract")["type"].map(_CONTRACT_TYPES)
    contract_types = declarations["reference"].map(types)
    return [
        (layouts.INVALIDATED_OFFERS, offers.assign(offer_type=offer_types)),
        (layouts.INVALIDATED_DECLARATIONS, declarations.assign(contract_type=contract_types)),
    ]


def tpnc(day: ReportedDay) -> Sheets:
    """The report of energy outside contracts.

    EOR labels with "r" whatever is bought, a seller's undelivered energy too.
    """
    rows = day.charges("TPNC")
    withdraws = (rows["kw"] > 0) | ((rows["kw"] == 0) & rows["role"].isin(["buyer", "withdrawal"]))
    rows = rows.assign(
        point=day.point(rows["agent"], rows["node"]),
        transaction=withdraws.map({True: "r", False: "i"}),
        offer_type=[_OFFER_TYPES[kind] for kind in zip(rows["contract_type"], rows["role"], strict=True)],
        uncommitted_kw=rows["kw"].abs(),
    )
    return [(layouts.TPNC, rows)]


def cmorc(day: ReportedDay) -> Sheets:
    rows = day.charges("CMORC").merge(day.table(inputs.CONTRACTS)[["contract", "seller", "buyer"]], on="contract")
    rows = rows.assign(
        injection_point=day.point(rows["seller"], rows["injection_node"]),
        withdrawal_point=day.point(rows["buyer"], rows["withdrawal_node"]),
        transaction=rows["role"].map({"seller": "i", "buyer": "r"}),
    )
    return [(layouts.CMORC, rows)]


def rent(day: ReportedDay) -> Sheets:
    return [(layouts.RENT, day.charges("RC").assign(right_type="DF"))]


def refunds(day: ReportedDay) -> Sheets:
    rows = day.charges("REFUND")
    calls = [day.calls.get(right, "") for right in rows["right"]]
    return [(layouts.REFUNDS, rows.assign(date=day.date, call=calls, amount_cents=-rows["amount_cents"]))]


REPORTS: dict[str, tuple[Text, Callable[[ReportedDay], Sheets]]] = {
    "reductions": (Text("Reductions", "Reducciones"), reductions),
    "invalidations": (Text("Invalidations", "Invalidaciones"), invalidations),
    "tpnc": (Text("TPNC", "TPNC"), tpnc),
    "cmorc": (Text("CMORC", "CMORC"), cmorc),
    "rent": (Text("Congestion rent", "Renta de congestión"), rent),
    "refunds": (Text("Refunds", "Reintegros"), refunds),
}
