"""One contract from node A to node B, settled at given prices."""

from datetime import date
from decimal import Decimal

import pandas as pd

from portal.rulesets import rule_set
from portal.tables.case import DayCase
from portal.tables.day import CONTRACTS, RIGHTS
from settlement.charges.calc.charges import settle

DAY = date(2021, 1, 15)
OLDER, NEWER = date(2020, 10, 31), date(2020, 11, 1)
ENERGIES = ("required_initial_kw", "declared_initial_kw", "required_final_kw", "declared_final_kw")
NO_AWARDS = pd.DataFrame({"period": [0], "offer": ["none"], "block": [1], "kw": [0]})


def kw(mw):
    return int(Decimal(str(mw)) * 1000)


def cents(usd):
    return int(Decimal(str(usd)) * 100)


def prices_at(**by_node):
    values = pd.array([None if price is None else cents(price) for price in by_node.values()], "Int64")
    return pd.DataFrame({"period": 0, "node": list(by_node), "price_cents": values})


def settle_contract(prices, energies, *, right_mw=60, called_on=NEWER, payment=0, payer="seller", rules=None, day=DAY):
    """`energies` in MW: required and declared at first, the same after reduction, injected, withdrawn; or None."""
    case = DayCase(
        day,
        rule_set(day, rules),
        rights=RIGHTS.frame([("DF", "HOLDER", "A", "B", kw(right_mw), called_on, cents(payment))]),
        contracts=CONTRACTS.frame([("CF", "CF", "SELLER", "A", "BUYER", "B", "DF", payer)]),
    )
    row = dict(zip((*ENERGIES, "injected_kw", "withdrawn_kw"), map(kw, energies or [0] * 6), strict=True))
    commitments = pd.DataFrame([{"period": 0, "contract": "CF", **row}])[: 1 if energies else 0]
    return settle(case, commitments, NO_AWARDS, prices_at(A=prices[0], B=prices[1]))


def amount(charges, concept, agent=None):
    lines = charges.lines[charges.lines["concept"] == concept]
    return int(lines.loc[lines["agent"] == agent, "amount_cents"].sum() if agent else lines["amount_cents"].sum())
