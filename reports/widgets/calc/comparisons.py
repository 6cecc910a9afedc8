"""Shares and changes, as a sentence gives them."""

from fractions import Fraction

from portal.exact import rounded


def percent(part: int, whole: int) -> str:
    """A share in whole points. One that would round to 0 or to 100 without being so is given as `<1 %` or `>99 %`."""
    share = 100 * Fraction(int(part), int(whole))
    shown = "<1" if 0 < share < 1 else ">99" if 99 < share < 100 else f"{rounded(share):,}".replace("-", "−")
    return f"{shown}\N{NO-BREAK SPACE}%"
