"""Hand-worked charges. Energies are in the order: required and declared, the same reduced, injected, withdrawn."""

from datetime import date

import pandas as pd
import pytest

from portal.problems import RunFailed
from portal.rulesets import rule_set
from portal.tables.case import DayCase
from portal.tables.day import OFFERS
from settlement.charges.calc.charges import settle
from tests.charges.situations import DAY, ENERGIES, OLDER, amount, prices_at, settle_contract

HALVED, CUT_TO_NOTHING = [10, 10, 5, 5, 5, 5], [10, 10, 0, 0, 0, 0]
TWO_DOLLARS_A_MWH = {"right_mw": 10, "payment": 10 * 744 * 2}


def settle_offers(rows, price):
    offers = OFFERS.frame((0, name, block, "AGENT", "A", side, kw, 0) for name, block, side, kw in rows)
    commitments = pd.DataFrame(0, [0], ["period", *ENERGIES, "injected_kw", "withdrawn_kw"]).assign(contract="")[:0]
    case = DayCase(DAY, rule_set(DAY), offers=offers)
    lines = settle(case, commitments, offers[["period", "offer", "block", "kw"]], prices_at(A=price)).lines
    return dict(zip(lines["reference"], lines["amount_cents"], strict=True))


@pytest.mark.parametrize(("price", "bought"), [(15, 10_313), (0, 0), (-15, -10_313)])
def test_half_a_cent_rounds_away_from_zero_at_any_price(price, bought):
    rows = [("BUY", 1, "withdrawal", 6_875), ("SELL", 1, "injection", 6_875)]
    assert settle_offers(rows, price) == {"BUY": bought, "SELL": -bought}


def test_an_offers_blocks_are_summed_before_rounding():
    assert settle_offers([("BUY", block, "withdrawal", 1) for block in (1, 2, 3)], 4) == {"BUY": 1}


def test_a_product_beyond_float_precision_stays_exact_and_an_absurd_one_fails():
    assert settle_offers([("BUY", 1, "withdrawal", 999_999_999)], "999999.99") == {"BUY": 99_999_998_900_000}
    with pytest.raises(RunFailed, match="trillion"):
        settle_offers([("BUY", 1, "withdrawal", 10**12)], 10**9)


def test_a_seller_buys_what_it_did_not_inject_and_a_buyer_sells_what_it_did_not_take():
    charges = settle_contract((40, 50), [6, 10, 6, 10, 2, 6], payer="buyer")
    assert amount(charges, "TPNC", "SELLER") == 8 * 4000
    assert amount(charges, "TPNC", "BUYER") == -4 * 5000
    assert amount(charges, "CMORC", "BUYER") == 10 * 1000
    assert amount(charges, "RC", "HOLDER") == -10 * 1000


def test_an_undeclared_right_earns_rent_only_if_it_is_older():
    assert amount(settle_contract((40, 50), None, called_on=OLDER), "RC") == -60 * 1000
    assert settle_contract((40, 50), None).lines.empty


@pytest.mark.parametrize(
    ("rules", "prices", "energies", "refund"),
    [
        ("crie-50-2020", (40, 50), HALVED, -1000),
        ("crie-50-2020", (40, 40), HALVED, -1000),
        ("crie-50-2020", (50, 40), HALVED, 0),
        ("crie-50-2020", (50, 40), CUT_TO_NOTHING, -2000),
        ("crie-50-2020", (40, 50), [5, 10, 5, 10, 5, 5], 0),
        ("crie-50-2020", ("40.01", 40), [10, 10, *["0.001"] * 4], 0),  # a charge, though it rounds to nothing
        ("crie-50-2020-first", (40, 50), HALVED, -1000),
        ("crie-50-2020-first", (40, "40.01"), [10, 10, *["0.001"] * 4], -2000),  # likewise a credit
        ("crie-50-2020-first", (40, 40), HALVED, 0),
        ("crie-50-2020-first", (40, 50), CUT_TO_NOTHING, 0),
        ("crie-112-2018", (40, 50), HALVED, 0),
    ],
)
def test_when_a_reduction_earns_a_refund(rules, prices, energies, refund):
    assert amount(settle_contract(prices, energies, rules=rules, **TWO_DOLLARS_A_MWH), "REFUND") == refund


def test_an_older_right_earns_no_refund():
    assert amount(settle_contract((40, 50), HALVED, called_on=OLDER, **TWO_DOLLARS_A_MWH), "REFUND") == 0


def test_a_leap_february_has_696_periods():
    charges = settle_contract((40, 50), HALVED, right_mw=10, payment=6960, day=date(2024, 2, 10))
    assert amount(charges, "REFUND") == -500


def test_a_missing_price_is_not_taken_as_zero():
    charges = settle_contract((40, None), CUT_TO_NOTHING, called_on=OLDER)
    assert charges.unpriced.to_numpy().tolist() == [[0, "B", "RC", "DF"]]
    assert "RC" not in set(charges.lines["concept"])


def test_a_total_cut_is_refunded_even_where_the_isolated_node_has_no_price():
    assert amount(settle_contract((40, None), CUT_TO_NOTHING, **TWO_DOLLARS_A_MWH), "REFUND") == -2000
