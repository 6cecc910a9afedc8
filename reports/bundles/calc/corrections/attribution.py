"""Sorts an older bundle's differences into those that a correction accounts for, and the rest."""

import csv
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from portal.text import Text
from reports.bundles.calc.comparison import Discrepancy
from reports.bundles.calc.corrections.evidence import Evidence
from reports.bundles.calc.corrections.table import MendedFault

_AMOUNTS = {
    "charges": ("agent", "amount_usd"),
    "carn": ("area", "amount_usd"),
    "allocations": ("bid", "payment_usd"),
    "awards": ("bid", "amount_usd"),
}
"""The tables that bill somebody: who pays, and how much."""
_MALFORMED = (LookupError, ValueError, ArithmeticError, csv.Error)


@dataclass(frozen=True)
class Corrected:
    """The figures that one correction moves; or several, where they apply together and cannot be told apart."""

    corrections: tuple[MendedFault, ...]
    figures: list[Discrepancy]

    @property
    def spans(self) -> list[str]:
        """The periods or months, in order."""
        return sorted({figure.span for figure in self.figures} - {""}, key=lambda span: (len(span), span))

    @property
    def money(self) -> dict[str, int]:
        return money_moved(self.figures)


def money_moved(figures: Iterable[Discrepancy]) -> dict[str, int]:
    """How many more cents each agent, area or bid pays in the repeat than in the bundle, the largest change first."""
    moved = Counter[str]()
    for figure in figures:
        payer, amount = _AMOUNTS.get(figure.table, ("", ""))
        if payer and figure.column in ("", amount):
            for sign, row in ((-1, figure.published), (1, figure.repeated)):
                if row and not (figure.table == "awards" and amount not in row):  # Only those of 2002 are billed.
                    moved[f"CARN {row[payer]}" if figure.table == "carn" else row[payer]] += sign * int(
                        Decimal(row[amount]).scaleb(2)
                    )
    return {payer: cents for payer, cents in sorted(moved.items(), key=lambda item: -abs(item[1])) if cents}


def attribute(
    differences: Sequence[Text], corrections: Iterable[MendedFault], evidence: Evidence
) -> tuple[list[Corrected], list[Text]]:
    """Split the differences into those that corrections account for, and the rest.

    A difference is a correction's only in a table that it can move, and a period or month in which it applies.
    """
    applying = {correction: _spans(correction, evidence) for correction in corrections} if differences else {}
    found: dict[tuple[MendedFault, ...], list[Discrepancy]] = defaultdict(list)
    plain = []
    for difference in differences:
        if isinstance(difference, Discrepancy) and (causes := _causes(difference, applying)):
            found[causes].append(difference)
        else:
            plain.append(difference)
    return [Corrected(causes, figures) for causes, figures in found.items()], plain


def _spans(correction: MendedFault, evidence: Evidence) -> Collection[str]:
    """The periods or months in which a correction applies.

    There are none if the results lack a column or have a word for a number: no release wrote those.
    """
    try:
        return correction.applies(evidence)
    except _MALFORMED:
        return ()


def _causes(figure: Discrepancy, applying: dict[MendedFault, Collection[str]]) -> tuple[MendedFault, ...]:
    """The corrections that can account for one figure. A total over all months can move if any month does."""
    try:
        money_moved([figure])
    except _MALFORMED:
        return ()
    # A block with no award has a row only to say that it is at the margin.
    idle = figure.table == "awards" and all(
        row.get("mw", "0.000") == "0.000" for row in (figure.published, figure.repeated)
    )
    places = {figure.table, f"{figure.table}.{'marginal' if idle else figure.column}"}
    return tuple(
        correction
        for correction, spans in applying.items()
        if (figure.span in spans if figure.span else spans) and places.intersection(correction.moves)
    )
