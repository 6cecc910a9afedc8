"""Every correction that changed a result. The manual's page on repeating a run lists the same ones."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from portal.text import Text
from reports.bundles.offline.corrections import days
from reports.bundles.offline.corrections.evidence import Evidence


@dataclass(frozen=True)
class Correction:
    name: str
    version: str
    """The first release that gives the right result."""
    mends: Text
    engine: str
    """`day`, `auction` or `rtmer-2002`."""
    moves: tuple[str, ...]
    """Result tables (`prices`), single columns (`awards.marginal`), and figures of `run.json` (`run.ivdt_usd`)."""
    applies: Callable[[Evidence], Collection[str]]
    """The periods (`7`) or months (`2021-01`) in which the fault could act. The fewer, the less a forger hides."""


def release(version: object) -> tuple[int, ...]:
    numbers = re.match(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", str(version))
    return tuple(map(int, numbers.groups())) if numbers else ()


def corrections_since(made_by: tuple[int, ...], engine: str) -> list[Correction]:
    return [found for found in CORRECTIONS if found.engine == engine and made_by < release(found.version)]


CARN = ("carn", "carn_limits", "carn_periods")
SETTLEMENT = ("charges", "cvt", *CARN)
DISPATCH = ("awards", "commitments", "flows", "constraints")

CORRECTIONS = (
    Correction(
        "cut-contract-prices",
        "0.2.0",
        Text(
            "A contract that was cut to a limit let its priority, or the shortfall price, reach prices through losses.",
            "Un contrato recortado por un límite llevaba su prioridad, o el precio de la energía no servida, a los "
            "precios a través de las pérdidas.",
        ),
        "day",
        ("prices", "reductions", "shortfalls", *DISPATCH, *SETTLEMENT),
        days.cut_with_losses,
    ),
    Correction(
        "island-prices",
        "0.2.0",
        Text(
            "An offer that nobody could use set the price of an island, which now takes its neighbour's.",
            "Una oferta que nadie podía usar fijaba el precio de una isla, que ahora toma el de su vecino.",
        ),
        "day",
        ("prices", "awards.marginal", *SETTLEMENT),
        days.island_with_own_price,
    ),
    Correction(
        "tied-offers",
        "0.2.0",
        Text(
            "Equal offers at nodes that the network cannot tell apart were awarded by the solver's path, not pro rata.",
            "Las ofertas iguales en nodos que la red no distingue se asignaban según las hallaba el optimizador, y no "
            "a prorrata.",
        ),
        "day",
        (*DISPATCH, *SETTLEMENT),
        days.tied_offers,
    ),
    Correction(
        "tied-limits",
        "0.2.0",
        Text(
            "Of limits that bind as one, the solver chose which had the shadow price. They now share it.",
            "Entre límites que actúan como uno solo, el optimizador elegía cuál llevaba el precio sombra. Ahora lo "
            "comparten.",
        ),
        "day",
        ("constraints", *CARN),
        days.tied_limits,
    ),
)
