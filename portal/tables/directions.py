"""Who answers for each direction of a transfer limit.

A row of `limits` gives the responsible area, the exemption and the cause of its maximum. The minimum has the same,
except where one of the three `min_` cells says otherwise. So a blank `min_` cell means «the same», and «nobody» or
«no cause» has to be written, as `none`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from portal.market import BORDERS
from portal.tables.day import NONE, NONE_SPELLINGS
from portal.tables.schema import Column, Kind
from portal.text import Text

MAX, MIN = DIRECTIONS = ("max", "min")
DIRECTION = Column(
    "direction",
    Kind.CHOICE,
    Text("Direction", "Sentido"),
    "The limit's maximum or its minimum. Blank: both.",
    optional=True,
    choices={MAX: ("Its maximum", "Su máximo"), MIN: ("Its minimum", "Su mínimo")},
)

_BORDER = {MAX: Text("north to south", "norte a sur"), MIN: Text("south to north", "sur a norte")}
_IMPORT, _EXPORT = Text("import", "importación"), Text("export", "exportación")


class Responsibility(NamedTuple):
    """Which area answers for a restriction, whether it is exempt from the CARN, and the cause that was given."""

    area: str = ""
    """Blank: nobody."""
    exempt: bool = False
    cause: str = ""


def responsibility(limit: Mapping[Any, Any], direction: str) -> Responsibility:
    """The responsible area, exemption and cause of one direction of a row of `limits`.

    Optional fields may be absent.
    """
    maximum = Responsibility(limit.get("responsible_area", ""), bool(limit.get("exempt")), limit.get("cause", ""))
    if direction == MAX:
        return maximum
    area, exempt, cause = (limit.get(name, "") for name in ("min_responsible_area", "min_exempt", "min_cause"))
    return Responsibility(
        "" if area == NONE else area or maximum.area,
        exempt == "yes" if exempt else maximum.exempt,
        "" if cause.lower() in (NONE, *NONE_SPELLINGS) else cause or maximum.cause,
    )


def responsibility_fields(maximum: Responsibility, minimum: Responsibility) -> dict[str, Any]:
    """The six cells of a row of `limits` from which `responsibility` reads these two back."""
    return {
        "responsible_area": maximum.area,
        "exempt": maximum.exempt,
        "cause": maximum.cause,
        "min_responsible_area": "" if minimum.area == maximum.area else minimum.area or NONE,
        "min_exempt": "" if minimum.exempt == maximum.exempt else "yes" if minimum.exempt else "no",
        "min_cause": "" if minimum.cause == maximum.cause else minimum.cause or NONE,
    }


def direction_name(constraint: str, direction: str) -> Text:
    """What a limit's maximum or minimum restricts (CRIE-39-2019, annex 2)."""
    if constraint in BORDERS:
        return _BORDER[direction]
    return _EXPORT if constraint.startswith("EXP") == (direction == MAX) else _IMPORT


def directed_name(constraint: str, direction: str) -> Text:
    """A limit's code, with its direction if only one is meant."""
    if not (constraint and direction):
        return Text(constraint, constraint)
    return Text("{code} ({way})", "{code} ({way})").format(code=constraint, way=direction_name(constraint, direction))
