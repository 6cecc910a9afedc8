"""Payments that do not come to whole cents."""

from fractions import Fraction
from types import SimpleNamespace

from auctions.rights.calc.clearing.payments import payment_cents
from tests.rights.calc.situations import awards, bid, chain


def test_a_payment_is_rounded_to_the_cent_but_never_above_the_bid():
    # B offers 2,000 USD for 3 MW and sets the price: 97 × 666.666… = 64,666.666… Its own MW may not cost 666.67.
    bids = [bid("A", "HON", "NIC", 97, 900), bid("B", "HON", "NIC", 3, 2000 / 3)]
    assert awards(chain(bids, {"HONNIC": (-98, 98)})) == {"A": (97, 64_666.67), "B": (1, 666.66)}


def test_a_seller_is_never_paid_less_than_it_asked():
    # It asks 1,000 USD for 3 MW and sells one at that price: 333.33 would fall short.
    sale = SimpleNamespace(kind="sale", kw=3000, amount_cents=1000_00)
    assert payment_cents(sale, 1000, Fraction(1), -1000 / 3) == -333_34
