"""One limit out of the two that the operators on either side of a border file."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from portal.market import BORDERS
from portal.tables.day import LIMITS
from portal.tables.directions import DIRECTIONS, MAX, MIN, direction_name, responsibility, responsibility_fields
from portal.text import Text

Row = dict[Any, Any]

_EQUAL = Text(
    "{constraint}, {direction}: both operators filed the same figure in periods {periods}, and each named its own "
    "area. {area} answers for it, as the area that receives the flow. EOR can file the limit to decide otherwise.",
    "{constraint}, {direction}: ambos operadores presentaron la misma cifra en los periodos {periods} y cada uno "
    "señaló a su área. Responde {area}, que recibe el flujo. El EOR puede presentar el límite para decidir otra cosa.",
)


def tightest(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One row for each limit and period, from the tables of all the OS/OMs.

    Each direction takes the tighter figure, with the responsible area, exemption and cause of the operator that filed
    it.
    """
    rows = []
    for filed in _by_limit(parts).values():
        upper, lower = (_holding(filed, direction)[0] for direction in (MAX, MIN))
        blame = responsibility_fields(responsibility(upper, MAX), responsibility(lower, MIN))
        rows.append(upper | {"min_kw": lower["min_kw"]} | blame)
    return LIMITS.frame(rows)


def equal_figures(parts: Sequence[pd.DataFrame], replaced: pd.DataFrame) -> list[Text]:
    """Warn where both sides of a border filed the same tightest figure, and each named its own area as responsible.

    There is no warning for a limit and period that `replaced` has a row for, since that row settles it.
    """
    settled, periods = _by_limit([replaced]), defaultdict(list)
    for (constraint, period), filed in sorted(_by_limit(parts).items()):
        for direction in DIRECTIONS:
            areas = [responsibility(row, direction).area for row in _holding(filed, direction)]
            if len(set(areas) - {""}) > 1 and (constraint, period) not in settled:
                periods[constraint, direction, areas[0]].append(str(period))
    return [
        _EQUAL.format(constraint=name, direction=direction_name(name, direction), area=area, periods=", ".join(found))
        for (name, direction, area), found in periods.items()
    ]


def _by_limit(parts: Sequence[pd.DataFrame]) -> dict[tuple[str, int], list[Row]]:
    filed = defaultdict(list)
    for part in parts:
        for row in part.to_dict("records"):
            filed[row["constraint"], row["period"]].append(row)
    return filed


def _holding(filed: Sequence[Row], direction: str) -> list[Row]:
    """The rows with the tightest figure in a direction, the one that answers for it first.

    Of equal figures, one that names an area comes before one that does not, and then that of the area which receives
    the flow. The order in which the files arrived plays no part.
    """

    def rank(row: Row) -> tuple[Any, ...]:
        said = responsibility(row, direction)
        north, south = BORDERS.get(row["constraint"], ("", ""))
        return not said.area, said.area != (south if direction == MAX else north), not said.cause, said

    least = min(abs(row[f"{direction}_kw"]) for row in filed)
    return sorted((row for row in filed if abs(row[f"{direction}_kw"]) == least), key=rank)
