"""A published day under the 2002 rules, just before the demo's week of ordinary days, and this week's curves."""

from datetime import timedelta

from auctions.dispatch_2002 import curves
from auctions.dispatch_2002.calc.curves.case import monday_of
from auctions.dispatch_2002.calc.curves.invented import computed_week
from auctions.dispatch_2002.calc.sample import LOSS_PRICE_CENTS, sample_files
from auctions.dispatch_2002.models import CurveSet
from auctions.dispatch_2002.runs import publish, start
from portal import clock
from portal.demo import precomputed
from portal.demo.cast import Cast
from portal.demo.jobs import run_now
from portal.text import Text

ORDER = 84
STEP = Text("A day under the 2002 rules", "Un día con las reglas de 2002")
DAYS_BACK = 8


def calls() -> list[precomputed.Call]:
    return [(computed_week, clock.today())]


def seed(cast: Cast) -> None:
    day = clock.today() - timedelta(days=DAYS_BACK)
    files = {name[:-4]: (name, content) for name, content in sample_files(day).items() if name.endswith(".csv")}
    dispatch = start(user=cast.eor, day=day, loss_price_cents=LOSS_PRICE_CENTS, **files)
    run_now()
    publish(dispatch, user=cast.eor)
    inputs, results, steps = precomputed.result(computed_week, clock.today())
    computed = CurveSet.objects.create(day=monday_of(clock.today()), created_by=cast.eor, steps=steps)
    computed.keep("inputs", inputs)
    computed.keep("results", results)
    curves.publish(computed, user=cast.eor)
