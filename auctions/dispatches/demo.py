"""A published day under the 2002 rules, just before the demo's week of ordinary days."""

from datetime import timedelta

from auctions.dispatches.running import publish, start
from auctions.rtmer.sample import LOSS_PRICE_CENTS, sample_files
from portal import clock
from portal.demo.cast import Cast
from portal.jobs.running import run_waiting
from portal.text import Text

ORDER = 49
STEP = Text("A day under the 2002 rules", "Un día con las reglas de 2002")
DAYS_BACK = 8


def seed(cast: Cast) -> None:
    day = clock.today() - timedelta(days=DAYS_BACK)
    files = {name[:-4]: (name, content) for name, content in sample_files(day).items() if name.endswith(".csv")}
    dispatch = start(user=cast.eor, day=day, loss_price_cents=LOSS_PRICE_CENTS, **files)
    run_waiting()
    publish(dispatch, user=cast.eor)
