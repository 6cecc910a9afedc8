"""A published day under the 2002 rules, just before the demo's week of ordinary days, and this week's curves."""

from datetime import timedelta

from auctions.dispatches import curves
from auctions.dispatches.models import CurveSet
from auctions.dispatches.running import publish, start
from auctions.rtmer.curves.case import monday_of
from auctions.rtmer.curves.invented import computed_week
from auctions.rtmer.sample import LOSS_PRICE_CENTS, sample_files
from portal import clock
from portal.demo import ahead
from portal.demo.cast import Cast
from portal.jobs.running import run_waiting
from portal.text import Text

ORDER = 49
STEP = Text("A day under the 2002 rules", "Un día con las reglas de 2002")
DAYS_BACK = 8


def calls() -> list[ahead.Call]:
    return [(computed_week, clock.today())]


def seed(cast: Cast) -> None:
    day = clock.today() - timedelta(days=DAYS_BACK)
    files = {name[:-4]: (name, content) for name, content in sample_files(day).items() if name.endswith(".csv")}
    dispatch = start(user=cast.eor, day=day, loss_price_cents=LOSS_PRICE_CENTS, **files)
    run_waiting()
    publish(dispatch, user=cast.eor)
    inputs, results, steps = ahead.result(computed_week, clock.today())
    computed = CurveSet.objects.create(day=monday_of(clock.today()), created_by=cast.eor, steps=steps)
    computed.keep("inputs", inputs)
    computed.keep("results", results)
    curves.publish(computed, user=cast.eor)
