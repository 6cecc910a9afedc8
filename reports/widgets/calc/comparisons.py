"""Shares and changes, as a sentence gives them."""

from fractions import Fraction
from typing import NamedTuple

from portal.exact import rounded, usd
from portal.text import Text


def percent(part: int, whole: int) -> str:
    """A share in whole points. One that would round to 0 or to 100 without being so is given as `<1 %` or `>99 %`."""
    share = 100 * Fraction(int(part), int(whole))
    shown = "<1" if 0 < share < 1 else ">99" if 99 < share < 100 else f"{rounded(share):,}".replace("-", "−")
    return f"{shown}\N{NO-BREAK SPACE}%"


class PeriodChange(NamedTuple):
    trend: str
    """`up`, `down`, or blank."""
    words: Text


def change(now: int, days_now: int, before: int, days_before: int) -> PeriodChange:
    """An amount against that of the period before, given how many days of each are published.

    Where those differ, the means of a published day are compared, and the words say so. A change from zero, or to or
    from a negative amount, has no percentage: the earlier amount is given.
    """
    if not days_before or not days_now:
        return PeriodChange("", Text("No earlier period to compare with", "Sin periodo anterior con que comparar"))
    new, old = int(now) * days_before, int(before) * days_now
    trend = "up" if new > old else "down" if new < old else ""
    if trend and (before <= 0 or now < 0):
        amount = f"{usd(before):,}".replace("-", "−")
        words = Text("Before: {amount} USD in {days} d", "Antes: {amount} USD en {days} d")
        return PeriodChange(trend, words.format(amount=amount, days=days_before))
    words = {
        "up": Text("{share} more{basis} than the period before", "{share} más{basis} que el periodo anterior"),
        "down": Text("{share} less{basis} than the period before", "{share} menos{basis} que el periodo anterior"),
        "": Text("The same{basis} as the period before", "Igual{basis} que el periodo anterior"),
    }[trend]
    basis = Text(" per published day", " por día publicado") if days_now != days_before else ""
    return PeriodChange(trend, words.format(share=percent(abs(new - old), old) if trend else "", basis=basis))
