"""Payments, interest and shares, against hand arithmetic and a plain model that walks day by day."""

import random
from collections import Counter
from datetime import date, timedelta
from fractions import Fraction

import pytest

from settlement.cash.calc.debts import Debt, Money, age_band, settle
from settlement.cash.calc.references import numbers_in
from settlement.cash.calc.shares import Claim, share, transfers
from tests.cash.plain import plain_model


def debt(number=1, cents=100_000_00, due=date(2021, 1, 20)):
    return Debt(number, due.replace(day=1), cents, due - timedelta(14), due)


def test_interest_runs_from_the_day_after_the_due_date_at_each_days_rate():
    owed, rates = debt(), [(date(2021, 1, 1), 7_000), (date(2021, 2, 6), 9_000)]
    settle([owed], [Money(1, date(2021, 2, 10), 50_000_00)], rates, date(2021, 2, 10))
    # January: 100,000 × 7% × 11 ÷ 360 = 213.89. February: 100,000 × (7% × 5 + 9% × 5) ÷ 360 = 222.22.
    assert (owed.interest_paid, owed.principal_paid, owed.unpaid) == (436_11, 49_563_89, 50_436_11)


def test_a_payment_on_the_due_date_bears_none():
    owed = debt()
    assert settle([owed], [Money(1, owed.due_on, 100_000_01)], [(date.min, 9_000)], date(2022, 1, 1)) == 1
    assert (owed.interest, owed.unpaid) == (0, 0)


def test_money_paid_back_and_then_returned_is_made_good_before_any_notice():
    owed, day = debt(cents=100), date(2021, 1, 10)
    assert settle([debt(cents=100)], [Money(2, day, -30)], [], day) == -30
    assert settle([owed], [Money(2, day, -30), Money(3, day, 50)], [], day) == 0
    assert owed.unpaid == 80


@pytest.mark.parametrize("seed", range(150))
def test_any_payments_give_what_the_plain_model_gives(seed):
    draw, start = random.Random(seed), date(2021, 1, 1)
    debts = [debt(k, draw.randint(1, 10**7), start + timedelta(31 * k + 19)) for k in range(1, draw.randint(2, 5))]
    money = [
        Money(k, start + timedelta(draw.randint(0, 200)), draw.randint(1, 6 * 10**6), draw.sample(range(1, 6), k % 3))
        for k in range(draw.randint(0, 7))
    ]
    rates = [(start + timedelta(day), draw.randint(0, 20_000)) for day in sorted(draw.sample(range(200), seed % 4))]
    end = start + timedelta(210)
    credit = settle(debts, money, rates, end)
    assert ({d.number: (d.principal_paid, d.interest_paid, d.unpaid) for d in debts}, credit) == plain_model(
        debts, money, rates, start, end
    )
    assert sum(move.cents for move in money) == sum(d.principal_paid + d.interest_paid for d in debts) + credit


@pytest.mark.parametrize("seed", range(60))
def test_recoveries_follow_the_same_shares_and_never_pay_more_than_came_in(seed):
    draw, day = random.Random(seed), date(2021, 1, 20)
    claims = [Claim(k, f"p{k}", day, draw.randint(1, 500), day) for k in range(draw.randint(1, 9))]
    whole, money, paid = sum(claim.cents for claim in claims), [], Counter()
    while (collected := sum(move.cents for move in money)) < whole:
        money.append(Money(len(money), day, min(whole - collected, draw.choice([1, 1, 2, 300]))))
        settle([owed := debt(cents=whole)], money, [], day)
        share([owed], claims)
        for parts in transfers(claims, day, owed.principal_paid - paid.total()).values():
            paid.update(parts)
        for claim in claims:
            claim.paid = paid[claim.number]
            assert abs(claim.paid - Fraction(owed.principal_paid * claim.cents, whole)) < 2
        assert paid.total() == owed.principal_paid
    assert [claim.unpaid for claim in claims] == [0] * len(claims)


def test_an_excess_is_set_against_the_next_payment_and_no_more_than_the_cash_goes_out():
    first, second = date(2021, 1, 1), date(2021, 2, 1)
    claims = [
        Claim(1, "a", first, 100, first, paid=100, funded=60),
        Claim(2, "a", second, 140, second, funded=140),
        Claim(3, "b", second, 300, second, funded=300),
    ]
    assert transfers(claims, second, 400) == {"a": {1: -40, 2: 140}, "b": {3: 300}}
    assert transfers(claims, second, 200) == {"a": {1: -40, 2: 90}, "b": {3: 150}}
    assert transfers(claims, first, 400) == transfers(claims, second, -5) == {}


def test_references_and_ages():
    assert numbers_in("pago av 000012 y AV000007/av-000012; Av. 5 Norte, AV-1234567") == [12, 7]
    assert [age_band(days, [30, 60, 90]) for days in (0, 1, 30, 31, 90, 91)] == [0, 1, 1, 2, 3, 4]
