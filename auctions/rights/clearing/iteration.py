"""The Taylor iteration: solve, move by at most s on any line, expand the losses again (RMER book III, D4.1.1).

With quadratic losses the optimum need not be a vertex, and plain repetition would hop between vertices for ever. So
each variable has a reach of its own too, which shrinks when it turns back and grows while it presses on.
"""

from dataclasses import dataclass

import numpy as np

from auctions.grid.network import Floats
from auctions.rights.clearing.model import Model
from auctions.rights.clearing.taylor import Expansion
from auctions.solver import NoOptimum
from portal.problems import RunFailed
from portal.text import Text

MAX_ITERATIONS = 400
PATIENCE = 120
"""After this many iterations no reach grows again."""
SETTLED_MW = 2e-5
LAST_STEP_MW = 0.001
_NOISE_MW = 1e-7

_UNSETTLED = Text(
    "The losses did not settle in {count} iterations; the last step was {step:.6f} MW.",
    "Las pérdidas no convergieron en {count} iteraciones; el último paso fue de {step:.6f} MW.",
)


@dataclass(frozen=True)
class Outcome:
    point: Floats
    flows: Floats
    expansion: Expansion | None = None
    iterations: int = 1
    first_step_mw: float | None = None
    last_step_mw: float | None = None


def iterate(model: Model) -> Outcome:
    point, flows = np.zeros(len(model.value)), model.existing.flows
    point[2 * model.lots.count :] = model.upper[2 * model.lots.count :]
    reach, heading = model.upper.copy(), np.zeros(len(point))
    step = first_step = float(model.lots.mw.sum())
    for count in range(1, MAX_ITERATIONS + 1):
        expansion = Expansion(model.topology, flows)
        move = _best_within(model, expansion, point, reach) - point
        change = model.flows(point + move, expansion) - flows
        largest = np.abs(change).max(initial=0)
        taken = step / largest if largest > step else 1.0
        point, flows = (point + taken * move).clip(0, model.upper), flows + taken * change
        if np.abs(move).max() <= SETTLED_MW and largest <= step <= LAST_STEP_MW:
            return Outcome(point, flows, expansion, count, first_step, step)
        reach = _next_reach(reach, move, heading, growth=1.5 if count < PATIENCE else 0.9)
        heading = np.where(np.abs(move) > _NOISE_MW, move, heading)
        step = min(first_step, max(4 * taken * largest, LAST_STEP_MW / 10))
    raise RunFailed([_UNSETTLED.format(count=MAX_ITERATIONS, step=step)])


def _best_within(model: Model, expansion: Expansion, point: Floats, reach: Floats) -> Floats:
    """The last move left a second-order error; where the reach is too short to mend it, it is stretched."""
    while True:
        try:
            return model.solve((point - reach).clip(min=0), np.minimum(point + reach, model.upper), expansion).values
        except NoOptimum:
            if (reach >= model.upper).all():
                raise
            reach = 4 * reach + _NOISE_MW


def _next_reach(reach: Floats, move: Floats, heading: Floats, growth: float) -> Floats:
    turned = (move * heading < 0) & (np.abs(move) > _NOISE_MW)
    pressing = ~turned & (np.abs(move) >= 0.999 * reach)
    shrunk = np.minimum(reach, np.maximum(np.abs(move), np.abs(heading))) / 2
    return np.where(turned, shrunk.clip(min=SETTLED_MW / 4), np.where(pressing, growth * reach, reach))
