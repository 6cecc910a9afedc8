"""Small cases written in MW and dollars, and their results read back in the same units."""

from datetime import date

from auctions.predispatch.calc.run import predispatch
from portal.rulesets import rule_set
from portal.tables import day
from portal.tables.case import DayCase

DAY = date(2021, 1, 15)


def kw(mw):
    return None if mw is None else round(mw * 1000)


def line(start, end, limit=None, r=0.0, x=0.1, circuit="1"):
    return "lines", (start, end, circuit, r, x, kw(limit))


def outage(start, end, forward=None, reverse=None, circuit="1", periods=(0, 0)):
    """Out of service, unless it is given a limit."""
    return "outages", (start, end, circuit, *periods, forward is None and reverse is None, kw(forward), kw(reverse))


def limit(name, least, most, period=0):
    return "limits", (name, period, kw(least), kw(most))


def national(node, generation=0, demand=0):
    return "national", (0, node, kw(generation), kw(demand))


def guarantee(agent, usd):
    return "guarantees", (agent, round(usd * 100))


def _offer(side):
    def offer(code, node, mw, price, contract="", block=1, period=0, agent="AGENT"):
        return "offers", (period, code, block, agent, node, side, kw(mw), round(price * 100), contract)

    return offer


sell, buy, bid = map(_offer, ("injection", "withdrawal", "transmission"))


def declare(code, declared, required=0, period=0):
    return "declarations", (period, code, kw(declared), kw(required))


def firm(code, source, sink, required, declared=None, right=1000):
    """A contract between agents `code-S` and `code-B`, with its right and its declaration for period 0."""
    return [
        ("rights", (f"{code}-DF", f"{code}-S", source, sink, kw(right), date(2020, 11, 3), 0)),
        ("contracts", (code, "CF", f"{code}-S", source, f"{code}-B", sink, f"{code}-DF", "buyer")),
        declare(code, declared or required, required),
    ]


def non_firm(code, source, sink, declared):
    return [
        ("contracts", (code, "CNFFF", f"{code}-S", source, f"{code}-B", sink, "", "buyer")),
        declare(code, declared),
    ]


def case_of(*parts, rules=None, **settings):
    """The nodes are the lines' ends. One whose code starts with an area's is in it, and any other in Guatemala."""
    rows = {}
    for part in parts:
        for table, row in part if isinstance(part, list) else [part]:
            rows.setdefault(table, []).append(row)
    nodes = sorted({node for row in rows["lines"] for node in row[:2]})
    rows["nodes"] = [(node, "", node[:3] if len(node) >= 3 else "GUA") for node in nodes]
    tables = {schema.name: schema.frame(rows[schema.name]) for schema in day.INPUTS if schema.name in rows}
    return DayCase(DAY, rule_set(DAY, rules), settings=settings, **tables)


class Cleared:
    """Period 0 of a predispatch."""

    def __init__(self, *parts, **settings):
        self.day = day = predispatch(case_of(*parts, **settings))
        self.prices = column(day.prices, "node", "price_cents")
        self.awards = column(day.awards[day.awards["kw"] > 0], "offer", "kw")
        self.flows = column(day.flows, "line", "flow_kw")
        self.shadow = column(day.constraints.query("shadow_price_cents > 0"), "constraint", "shadow_price_cents")
        self.declared = column(day.commitments, "contract", "declared_final_kw")
        self.shortfalls = column(day.shortfalls, "contract", "kw")
        self.warnings = [warning.en for warning in day.warnings]


def column(table, key, field, period=0):
    """Summed by key, in MW or dollars."""
    totals = table[table["period"] == period].groupby(key)[field].sum()
    return {name: int(total) / (1000 if field.endswith("kw") else 100) for name, total in totals.items()}
