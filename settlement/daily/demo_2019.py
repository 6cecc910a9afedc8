"""An invented day in each month from January to July 2019, cleared in the hours of their incidents."""

from datetime import date

from portal.demo import precomputed
from portal.demo.cast import Cast
from portal.text import Text
from settlement.daily.demo import prepared, publish_invented

ORDER = 10
STEP = Text("Clearing days of 2019 with a CARN", "Predespachando días de 2019 con CARN")

DAYS = [date(2019, month, day) for month, day in enumerate((6, 5, 6, 26, 7, 23, 7), 1)]


def calls() -> list[precomputed.Call]:
    return [(prepared, day, True) for day in DAYS]


def seed(cast: Cast) -> None:
    for day in DAYS:
        publish_invented(cast, day, True)
