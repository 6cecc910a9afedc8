"""Every row that EOR published for its 2020 trial run, each as a contract of its own in one case."""

import csv
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

from portal.rulesets import rule_set
from portal.tables.case import DayCase
from portal.tables.day import CONTRACTS, RIGHTS
from settlement.charges.calc.charges import settle
from tests.charges.situations import DAY, ENERGIES, NEWER, NO_AWARDS, OLDER, cents, kw, prices_at


def published(name):
    with (Path(__file__).parent / "published" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def replay(concept, situations, rules="crie-50-2020-first"):
    """The amount of each situation: its prices, energies, right's MW, call date, payment and who is charged."""
    rights, contracts, commitments, prices, agents = [], [], [], {}, []
    for k, (ends, energies, right_mw, called_on, payment, who) in enumerate(situations):
        prices |= {f"I{k}": ends[0], f"R{k}": ends[1]}
        rights.append((f"DF{k}", f"holder{k}", f"I{k}", f"R{k}", kw(right_mw), called_on, payment))
        payer = "buyer" if who == "buyer" else "seller"
        contracts.append((f"CF{k}", "CF", f"seller{k}", f"I{k}", f"buyer{k}", f"R{k}", f"DF{k}", payer))
        commitments += [(0, f"CF{k}", *map(kw, energies))] if energies[0] else []
        agents.append(f"{who}{k}")
    case = DayCase(DAY, rule_set(DAY, rules), rights=RIGHTS.frame(rights), contracts=CONTRACTS.frame(contracts))
    table = pd.DataFrame(commitments, columns=["period", "contract", *ENERGIES, "injected_kw", "withdrawn_kw"])
    lines = settle(case, table, NO_AWARDS, prices_at(**prices)).lines
    return lines[lines["concept"] == concept].set_index("agent")["amount_cents"].reindex(agents, fill_value=0).tolist()


def path(row):
    ends = row["injection_price"], row["withdrawal_price"]
    return ends, [row["declared_initial_mw"]] * 2 + [row["declared_final_mw"]] * 4


def amounts(rows):
    return [cents(row["amount_usd"]) for row in rows]


def test_congestion_rent_on_older_and_newer_rights():
    rows, call = published("rent"), {"yes": OLDER, "no": NEWER}
    situations = [(*path(row), row["right_mw"], call[row["called_before_november_2020"]], 0, "holder") for row in rows]
    assert replay("RC", situations) == amounts(rows)


def test_cmorc_is_charged_to_the_party_that_the_contract_names():
    rows = published("cmorc")
    assert replay("CMORC", [(*path(row), 60, NEWER, 0, row["payer"]) for row in rows]) == amounts(rows)


def test_tpnc_of_sellers_and_buyers():
    rows, situations = published("tpnc"), []
    for row in rows:
        energies = [row["scheduled_mw"], row["declared_final_mw"]] * 2 + [row["scheduled_mw"]] * 2
        situations.append(([row["price"]] * 2, energies, 60, NEWER, 0, row["party"]))
    assert replay("TPNC", situations) == amounts(rows)


def test_refunds_as_first_issued_to_the_cent_of_the_fitted_rate():
    rows, situations = published("refunds"), []
    for row in rows:
        payment = cents(Decimal(row["fitted_usd_per_mwh"] or 3) * 100 * 744)
        energies = [row["required_initial_mw"]] * 2 + [row["required_final_mw"]] * 4
        situations.append(((40, 50), energies, 100, NEWER, payment, "holder"))
    assert replay("REFUND", situations) == pytest.approx([-credit for credit in amounts(rows)], abs=1)
