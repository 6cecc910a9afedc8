"""Every correction that changed a result. The manual's page on repeating a run lists the same ones."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from portal.text import Text
from reports.bundles.calc.corrections import auctions, days
from reports.bundles.calc.corrections.evidence import Evidence


@dataclass(frozen=True)
class MendedFault:
    """A fault that a release mended, and the results of an older bundle that mending it may move."""

    name: str
    version: str
    """The first release that gives the right result."""
    mends: Text
    """The fault, as `istmo verify` tells it."""
    engine: str
    """`day`, `auction` or `rtmer-2002`."""
    moves: tuple[str, ...]
    """What it may move: tables (`prices`), columns (`awards.marginal`), and figures of `run.json` (`run.ivdt_usd`)."""
    applies: Callable[[Evidence], Collection[str]]
    """Gives the periods (`7`) or months (`2021-01`) in which the fault could act.

    Keep them few: an altered figure in one of them would pass as corrected.
    """


def release(version: object) -> tuple[int, ...]:
    """A version as numbers that compare, such as (0, 1, 0). Empty if it is not a version."""
    numbers = re.match(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", str(version))
    return tuple(map(int, numbers.groups())) if numbers else ()


def corrections_since(made_by: tuple[int, ...], engine: str) -> list[MendedFault]:
    """The corrections to an engine that came after the release which made a bundle."""
    return [found for found in CORRECTIONS if found.engine == engine and made_by < release(found.version)]


CARN = ("carn", "carn_limits", "carn_periods")
SETTLEMENT = ("charges", "cvt", *CARN)
DISPATCH = ("awards", "commitments", "flows", "constraints")
AWARDS = ("allocations", "flows", "verification", "run.inherited")
PAYMENTS = tuple(f"allocations.payment{reading}_usd" for reading in ("", "_group_limits_priced", "_group_limits_free"))
REASONS = ("allocations.limited_by", "allocations.limited_test")
RIGHTS_PRICES = ("constraints", "payment_parts", "implied_prices", "borders")
REVENUE = ("run.ivdt_usd", "run.ivdt_group_limits_priced_usd", "run.ivdt_group_limits_free_usd")
SCREENING = ("rejected", "run.bids_admitted", "run.bids_rejected", "run.minimums_waived")

CORRECTIONS = (
    MendedFault(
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
    MendedFault(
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
    MendedFault(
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
    MendedFault(
        "tied-shortfalls",
        "0.2.0",
        Text(
            "Where several contracts could equally go short, the solver chose which. They now share the shortfall pro "
            "rata.",
            "Si el faltante podía recaer por igual en varios contratos, el optimizador elegía en cuál. Ahora lo "
            "comparten a prorrata.",
        ),
        "day",
        ("shortfalls", *DISPATCH, *SETTLEMENT),
        days.tied_shortfalls,
    ),
    MendedFault(
        "tied-transmission",
        "0.2.0",
        Text(
            "The solver chose what a tied bid for transmission won, and so how large its contract's flexibility offers "
            "could be.",
            "El optimizador elegía cuánto ganaba una oferta empatada de servicios de transmisión, y con ello el tamaño "
            "de las ofertas de flexibilidad de su contrato.",
        ),
        "day",
        ("prices", "shortfalls", *DISPATCH, *SETTLEMENT),
        days.tied_transmission,
    ),
    MendedFault(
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
    MendedFault(
        "price-ranges",
        "0.2.0",
        Text(
            "Behind a full limit, a move that made room only through losses counted as a way to serve one more MWh.",
            "Tras un límite copado, un cambio que solo hacía lugar por las pérdidas contaba como forma de atender un "
            "MWh más.",
        ),
        "day",
        ("prices", "awards.marginal", "constraints", *SETTLEMENT),
        days.price_with_a_range,
    ),
    MendedFault(
        "zero-offers",
        "0.2.0",
        Text(
            "The slight cost that leads the search among offers at zero stayed in the prices, and left a few kW to the "
            "processor.",
            "El leve costo que guía la búsqueda entre las ofertas a precio cero quedaba en los precios, y dejaba unos "
            "kW a merced del procesador.",
        ),
        "day",
        ("prices", *DISPATCH, *SETTLEMENT),
        days.zero_offers,
    ),
    MendedFault(
        "negative-offers",
        "0.2.0",
        Text(
            "With negative prices there are several local optima, and names, the processor or the shortfall price "
            "could choose one.",
            "Con precios negativos hay varios óptimos locales, y los nombres, el procesador o el precio de la energía "
            "no atendida podían elegir uno.",
        ),
        "day",
        ("prices", *DISPATCH, *SETTLEMENT),
        days.negative_offers,
    ),
    MendedFault(
        "day-rounding",
        "0.2.0",
        Text(
            "A contract with no bid, a shortfall or a tie left a fraction of a kW to the solver, which could tip the "
            "last digit of a flow or a price.",
            "Un contrato sin oferta de transmisión, un faltante o un empate dejaba una fracción de kW al optimizador,"
            " lo que podía inclinar el último dígito de un flujo o de un precio.",
        ),
        "day",
        ("prices", "flows", "constraints", *SETTLEMENT),
        days.last_digits,
    ),
    MendedFault(
        "price-parts",
        "0.2.0",
        Text(
            "The solver's last digits could tip a cent between a price's parts for losses and for congestion.",
            "Los últimos dígitos del optimizador podían pasar un centavo entre los componentes de pérdidas y de "
            "congestión de un precio.",
        ),
        "day",
        ("prices.loss", "prices.congestion"),
        days.price_parts,
    ),
    MendedFault(
        "held-lines",
        "0.2.0",
        Text(
            "Lines that the search had held on its way were listed among the limits, though the awards did not need "
            "them held.",
            "Las líneas que la búsqueda había fijado en su camino figuraban entre los límites, aunque la asignación "
            "no requería fijarlas.",
        ),
        "day",
        ("constraints",),
        days.held_lines,
    ),
    MendedFault(
        "blocked-trade",
        "0.2.0",
        Text(
            "Losses of a fraction of a kW on a closed limit could hold lines at their flow, and stop the trade across "
            "them.",
            "Las pérdidas de una fracción de kW en un límite cerrado podían fijar líneas en su flujo, y detener las "
            "transacciones a través de ellas.",
        ),
        "day",
        ("prices", "shortfalls", *DISPATCH, *SETTLEMENT),
        days.blocked_trade,
    ),
    MendedFault(
        "idle-flexibility",
        "0.2.0",
        Text(
            "The solver's path decided whether a flexibility offer was shown at the margin when its contract sent "
            "nothing.",
            "El camino del optimizador decidía si una oferta de flexibilidad figuraba como marginal cuando su "
            "contrato no enviaba nada.",
        ),
        "day",
        ("awards.marginal",),
        days.idle_flexibility,
    ),
    MendedFault(
        "tied-bids",
        "0.2.0",
        Text(
            "Among equally good allocations with losses, the solver chose who won and who supplied the losses. They "
            "are now shared by rule.",
            "Entre asignaciones con pérdidas igual de buenas, el optimizador elegía quién ganaba y quién cubría las "
            "pérdidas. Ahora se reparten según una regla.",
        ),
        "auction",
        (*AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.tied_bids,
    ),
    MendedFault(
        "tied-auction-limits",
        "0.2.0",
        Text(
            "Of an auction's limits that bind as one, the solver chose which had the shadow price. A rule now does.",
            "Entre los límites de una asignación que actúan como uno solo, el optimizador elegía cuál llevaba el "
            "precio sombra. Ahora lo hace una regla.",
        ),
        "auction",
        (*PAYMENTS, *REASONS, *RIGHTS_PRICES, *REVENUE),
        auctions.tied_limits,
    ),
    MendedFault(
        "auction-price-level",
        "0.2.0",
        Text(
            "An auction's implied prices, and its price of losses, were measured from a node that was chosen by its "
            "code.",
            "Los precios implícitos de una asignación, y su precio de las pérdidas, se medían desde un nodo elegido "
            "por su código.",
        ),
        "auction",
        (*REASONS, "implied_prices", "payment_parts", "constraints.shadow_price", "borders.spread"),
        auctions.several_hubs,
    ),
    MendedFault(
        "stuck-counterflow",
        "0.2.0",
        Text(
            "With losses, bids against the existing rights could cancel their flow but not reverse it. They won too "
            "little, and the price of losses ran far below zero.",
            "Con pérdidas, las ofertas contrarias a los derechos existentes podían anular su flujo, pero no "
            "invertirlo. Ganaban de menos, y el precio de las pérdidas caía muy por debajo de cero.",
        ),
        "auction",
        (*AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.stuck_counterflow,
    ),
    MendedFault(
        "idle-lines",
        "0.2.0",
        Text(
            "Where losses have a negative price, tied bids could leave a line with no flow, though better awards would "
            "load it.",
            "Donde las pérdidas tienen precio negativo, las ofertas empatadas podían dejar una línea sin flujo, aunque "
            "una asignación mejor la cargara.",
        ),
        "auction",
        (*AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.idle_lines,
    ),
    MendedFault(
        "auction-optima",
        "0.2.0",
        Text(
            "Where losses have a negative price there are several local optima, and the bids' codes could choose one.",
            "Donde las pérdidas tienen precio negativo hay varios óptimos locales, y los códigos de las solicitudes "
            "podían elegir uno.",
        ),
        "auction",
        (*AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.local_optima,
    ),
    MendedFault(
        "auction-rounding",
        "0.2.0",
        Text(
            "The processor could tip an auction's figure that lay on the edge of its last digit.",
            "El procesador podía inclinar el redondeo de una cifra de la asignación que estaba en el borde de su "
            "último dígito.",
        ),
        "auction",
        (*AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.last_digits,
    ),
    MendedFault(
        "older-capacities",
        "0.2.0",
        Text(
            "An auction under CRIE-112-2018 took its capacities from the studies by the rule of CRIE-50-2020.",
            "Una asignación bajo la CRIE-112-2018 tomaba sus capacidades de los estudios según la regla de la "
            "CRIE-50-2020.",
        ),
        "auction",
        ("capacities", *SCREENING, *AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.older_capacities,
    ),
    MendedFault(
        "tied-neighbours",
        "0.2.0",
        Text(
            "For minimum prices, a node with two neighbours equally near borrowed by their codes, not the lower price.",
            "Para los precios mínimos, un nodo con dos vecinos igual de cercanos tomaba el precio según sus códigos, "
            "y no el menor.",
        ),
        "auction",
        ("projected_prices", "minimums", *SCREENING, *AWARDS, *RIGHTS_PRICES, *REVENUE),
        auctions.tied_neighbours,
    ),
    MendedFault(
        "tied-bids-of-2002",
        "0.2.0",
        Text(
            "In the 2002 dispatch, the solver chose among bids at the margin. They are now served pro rata.",
            "En el despacho de 2002, el optimizador elegía entre las ofertas marginales. Ahora se atienden a prorrata.",
        ),
        "rtmer-2002",
        ("awards", "flows"),
        auctions.tied_bids_of_2002,
    ),
)
