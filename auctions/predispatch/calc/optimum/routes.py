"""The ways to solve a period, in the order in which they are tried. All but the last solve the same model."""

from typing import NamedTuple

from portal.text import Text


class Route(NamedTuple):
    name: str
    description: Text
    warm: bool = True
    """Whether a solve starts from the one before it."""
    price_unit: float = 1.0
    """USD/MWh in one unit of cost. A power of two, which changes no digit of an offer."""
    interior: bool = False
    """Whether each solve begins with Clarabel's interior-point steps."""
    highs: bool = False
    """Whether HiGHS solves each step, in place of our own quadratic solver."""
    ranges: bool = True
    """Whether a price that the optimum leaves free goes to the end of its range, or stays where limits cost least."""
    releases: bool = True
    """Whether lines that were held on the way to an optimum are released, if there is one without them."""
    holds: bool = False
    """Whether any line with losses may count as held when prices are read, whatever its flow."""


USUAL = Route("usual", Text("the usual one", "la habitual"))
ROUTES = (
    USUAL,
    Route("cold", Text("each solve from cold", "cada solución desde cero"), warm=False),
    Route("rescaled", Text("with prices rescaled", "con los precios a otra escala"), price_unit=8.0),
    Route("interior", Text("an interior-point method", "un método de punto interior"), warm=False, interior=True),
    Route("highs", Text("each step solved by HiGHS", "cada paso resuelto por HiGHS"), highs=True),
    Route(
        "no_ranges",
        Text(
            "leaving a price that has a range where the limits cost least, and not at its upper end",
            "dejando un precio que tiene un rango donde los límites cuestan menos, y no en su extremo superior",
        ),
        ranges=False,
    ),
    Route(
        "held",
        Text(
            "holding the lines whose losses alone reach a full limit",
            "fijando las líneas que solo por sus pérdidas afectan a un límite copado",
        ),
        holds=True,
    ),
)
