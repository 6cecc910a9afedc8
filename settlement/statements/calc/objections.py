"""How much of an upheld objection's correction still stands, once the amount's own source is corrected too."""

from collections.abc import Sequence


def standing(corrections: Sequence[tuple[int, int]]) -> list[int]:
    """The part of each correction to one amount that its source has not made good.

    Each pair is a correction, and the change in the source since the statement that was objected to; the oldest comes
    first. A credit of 1,250 stands at 750 once the source falls by 500, and at nothing once it falls by 1,250 or more.
    A change the other way takes nothing off, and no change counts for two corrections.
    """
    left, used = [], 0
    for correction, change in reversed(corrections):
        covered = sorted((0, change - used, correction))[1]
        used += covered
        left.append(correction - covered)
    return left[::-1]


def is_slip(correction: int, asked: int) -> bool:
    """Whether a correction goes against the change that was asked for, or is ten times as large or more."""
    return correction * asked < 0 or 0 < 10 * abs(asked) <= abs(correction)
