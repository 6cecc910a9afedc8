"""Refunds to the holder of a newer right whose firm contract was reduced (RMER, Libro III, 8.7.3, in CRIE-50-2020)."""

from datetime import date
from fractions import Fraction

import numpy as np
import pandas as pd

from portal.exact import rounded
from portal.months import hours_in
from portal.rulesets import RuleSet
from settlement.charges.calc.amounts import checked


def periods_in_month(day: date) -> int:
    return hours_in(day)


def unrounded_refund(payment_cents: int, right_kw: int, month_periods: int, reduced_kw: int) -> Fraction:
    """One period's refund, in exact cents and as a credit: the month's payment for the kW that were cut.

    The month's refund is the rounded sum of these.
    """
    return -Fraction(int(payment_cents) * int(reduced_kw), int(right_kw) * int(month_periods))


def refunds(rent: pd.DataFrame, day: date, rules: RuleSet) -> pd.DataFrame:
    """A refund for each rent line of a newer right whose required energy was cut, where the rules allow it."""
    rows = rent[~rent["older_right"] & (rent["right_kw"] > 0)]
    rows = rows.assign(kw=rows["required_initial_kw"] - rows["required_final_kw"])
    rows = rows[(rows["kw"] > 0) & _rent_allows_refund(rows, rules)]
    periods = periods_in_month(day)
    terms = zip(rows["payment_cents"], rows["right_kw"], rows["kw"], strict=True)
    amounts = [rounded(unrounded_refund(payment, right_kw, periods, kw)) for payment, right_kw, kw in terms]
    return rows.assign(concept="REFUND", month_periods=periods, amount_cents=checked(np.array(amounts, dtype=object)))


def _rent_allows_refund(rows: pd.DataFrame, rules: RuleSet) -> pd.Series:
    """Which cuts earn a refund, by the sign of their rent.

    Under CRIE-50-2020 as first issued, the rent must be a credit; as amended, it must not be a charge. The sign is
    taken before any rounding. A total cut earns no rent, whatever the prices.
    """
    spread = rows["withdrawal_price_cents"] - rows["injection_price_cents"]
    earns_rent = rows["declared_final_kw"] > 0
    if rules.refunds == "first":
        return (earns_rent & (spread > 0) & (rows["required_final_kw"] > 0)).fillna(False)
    if rules.refunds == "amended":
        return (~earns_rent | (spread >= 0)).fillna(False)
    return pd.Series(False, rows.index)
