"""A published day under the 2002 rules, just before the demo's week of ordinary days, and this week's curves."""

from datetime import timedelta

from auctions.dispatches import curves
from auctions.dispatches.running import publish, start
from auctions.rtmer.curves import sample as week
from auctions.rtmer.sample import LOSS_PRICE_CENTS, sample_files
from portal import clock
from portal.demo.cast import Cast
from portal.jobs.running import run_waiting
from portal.operations.steps import File
from portal.text import Text

ORDER = 49
STEP = Text("A day under the 2002 rules", "Un día con las reglas de 2002")
DAYS_BACK = 8


def seed(cast: Cast) -> None:
    day = clock.today() - timedelta(days=DAYS_BACK)
    dispatch = start(user=cast.eor, day=day, loss_price_cents=LOSS_PRICE_CENTS, **_uploads(sample_files(day)))
    files = _uploads(week.sample_files(clock.today()))
    computed = curves.start(user=cast.eor, date=clock.today(), step_kw=week.STEP_KW, up_to_kw=week.UP_TO_KW, **files)
    run_waiting()
    publish(dispatch, user=cast.eor)
    curves.publish(computed, user=cast.eor)


def _uploads(files: dict[str, bytes]) -> dict[str, File]:
    return {name[:-4]: (name, content) for name, content in files.items() if name.endswith(".csv")}
