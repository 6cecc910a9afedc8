"""Exact arithmetic on whole cents and whole kilowatts. No float ever holds money."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

Whole = TypeVar("Whole")
"""A Python integer, or a NumPy or pandas column of integers."""


def divide(numerator: Whole, denominator: int) -> Whole:
    """The quotient rounded half away from zero. The denominator is positive."""
    value: Any = numerator
    return (1 - 2 * (value < 0)) * ((2 * abs(value) + denominator) // (2 * denominator))


def rounded(value: Fraction) -> int:
    """The nearest integer, half away from zero."""
    return divide(value.numerator, value.denominator)


def apportion(total: int, weights: Sequence[int | Fraction]) -> list[int]:
    """Split a whole total in proportion to non-negative weights, so that the parts add up to it exactly.

    Left-over units go to the largest remainders, and among equal remainders to the earliest.
    """
    whole = sum(weights)
    shares = [divmod(abs(total) * weight, whole) for weight in weights]
    parts = [int(part) for part, _ in shares]
    by_remainder = sorted(range(len(parts)), key=lambda k: -shares[k][1])
    for k in by_remainder[: abs(total) - sum(parts)]:
        parts[k] += 1
    return [-part for part in parts] if total < 0 else parts


def usd(cents: int) -> Decimal:
    return Decimal(int(cents)).scaleb(-2)


def mw(kw: int) -> Decimal:
    return Decimal(int(kw)).scaleb(-3)
