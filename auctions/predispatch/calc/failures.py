"""A period that fails is tried again by other routes. If all of them fail, the day's other periods are still kept."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc import proof
from auctions.predispatch.calc.book import Blocks, Contracts
from auctions.predispatch.calc.clearing import PeriodDispatch
from auctions.predispatch.calc.optimum.routes import ROUTES, Route
from portal.problems import RunFailed
from portal.text import Text

if TYPE_CHECKING:
    from auctions.predispatch.calc.result import Predispatch

_NEARLY_CLOSED_MW = 1.0
_NAMED = 5

_ARITHMETIC = Text("The arithmetic broke down ({error}).", "Falló el cálculo numérico ({error}).")
_ANOTHER_ROUTE = Text(
    "Period {period} was cleared by another route ({route}), and passed every check. The usual one gave: {reason}",
    "El periodo {period} se despachó por otra vía ({route}) y pasó todas las verificaciones. La habitual dio: {reason}",
)
_LOOSENED = Text(
    "Period {period} converged only at {times} times the usual tolerance, and passed every check.",
    "El periodo {period} solo convergió con {times} veces la tolerancia habitual, y pasó todas las verificaciones.",
)
_LOST = Text(
    "Period {period} could not be cleared by any of {routes} routes. {reason} {advice}",
    "El periodo {period} no se pudo despachar por ninguna de {routes} vías. {reason} {advice}",
)
_CLOSED_LINES = Text(
    "The likely cause is a limit of nearly zero on {lines}. Enter such a line as out of service in that period, or "
    "raise its limit, and run the day again.",
    "La causa probable es un límite casi nulo en {lines}. Registre esa línea como fuera de servicio en ese periodo, o "
    "suba su límite, y ejecute el día de nuevo.",
)
_NEGATIVE_PRICES = Text(
    "The likely cause is the offers at negative prices, under which losses earn money. Ask their agents to raise them "
    "to zero in that period, and run the day again.",
    "La causa probable son las ofertas con precio negativo, con las que las pérdidas generan ingresos. Pida a sus "
    "agentes que las suban a cero en ese periodo, y ejecute el día de nuevo.",
)
_CONTRACTS = Text(
    "The likely cause is limits that contracts fill exactly. Check that period's transfer limits and outages, raise "
    "the tightest by 0.001 MW, and run the day again.",
    "La causa probable son límites que los contratos llenan exactamente. Revise las MCTP y los mantenimientos de ese "
    "periodo, suba 0.001 MW el más ajustado, y ejecute el día de nuevo.",
)
_NETWORK = Text(
    "The likely cause is the network's data. Check that period's national schedule, and that resistances and "
    "reactances are per unit on 100 MVA, and run the day again.",
    "La causa probable son los datos de la red. Revise el predespacho nacional de ese periodo y que las resistencias "
    "y reactancias estén en por unidad sobre 100 MVA, y ejecute el día de nuevo.",
)


class PeriodsFailed(RunFailed):
    """Some periods have no result. `cleared` has the others', and `files` their results folder once it is settled."""

    def __init__(
        self, reasons: Sequence[Text], periods: Sequence[int] = (), cleared: "Predispatch | None" = None
    ) -> None:
        super().__init__(reasons)
        self.periods, self.cleared = list(periods), cleared
        self.files: dict[str, bytes] = {}


class PeriodAttempt(NamedTuple):
    dispatch: PeriodDispatch | None
    """None if every route failed."""
    failures: list[Text]
    """Why each route before it failed."""

    def with_inputs(self, grid: Any, blocks: Any) -> "PeriodAttempt":
        return PeriodAttempt(self.dispatch and replace(self.dispatch, grid=grid, blocks=blocks), self.failures)

    def notes(self) -> list[Text]:
        """What the run's record says of a period that was cleared, but not in the usual way."""
        if (found := self.dispatch) is None:
            return []
        period, route = found.grid.period, found.route.description
        notes = [_ANOTHER_ROUTE.format(period=period, route=route, reason=reason) for reason in self.failures[:1]]
        return notes + [_LOOSENED.format(period=period, times=found.loosened)] * (found.loosened > 1)


def by_any_route(clear: Callable[[Route], PeriodDispatch]) -> PeriodAttempt:
    """The first dispatch that passes the checks of `proof`."""
    failures: list[Text] = []
    for route in ROUTES:
        try:
            with np.errstate(invalid="raise"):  # A price that is not a number would pass for an island with none.
                dispatch = clear(route)
            if not (faults := proof.faults(dispatch)):
                return PeriodAttempt(dispatch, failures)
            failures.append(faults[0])
        except RunFailed as failure:
            failures.append(failure.reasons[0])
        except (ArithmeticError, RuntimeError, ValueError) as error:
            failures.append(_ARITHMETIC.format(error=error))
    return PeriodAttempt(None, failures)


def why_it_failed(outcome: PeriodAttempt, grid: PeriodNetwork, blocks: Blocks, contracts: Contracts) -> Text:
    """The message for EOR: the period, what went wrong, the likely cause and what to do."""
    lines = grid.network.lines
    closed = lines[(np.minimum(grid.upper, -grid.lower)[: len(lines)] <= _NEARLY_CLOSED_MW) & grid.topology.in_service]
    if len(closed):
        advice = _CLOSED_LINES.format(lines=", ".join(closed[:_NAMED]) + "…" * (len(closed) > _NAMED))
    elif (blocks.cost_cents[blocks.sink < 0] < 0).any():
        advice = _NEGATIVE_PRICES
    else:
        advice = _CONTRACTS if len(contracts.firm) else _NETWORK
    return _LOST.format(period=grid.period, routes=len(outcome.failures), reason=outcome.failures[0], advice=advice)
