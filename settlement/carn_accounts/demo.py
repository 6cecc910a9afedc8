"""Invented days across the first half of 2019, and one of July, cleared in the hours of their incidents."""

from datetime import date, datetime, time, timedelta

from portal import clock
from portal.demo.cast import Cast
from portal.sample import invented_day
from portal.sample.incidents import restricted_periods
from portal.text import Text
from settlement.runs.publishing import publish_case

ORDER = 10
STEP = Text("Clearing days of 2019 with a CARN", "Predespachando días de 2019 con CARN")

DAYS = [
    date(2019, month, day)
    for month, days in enumerate(((6, 23), (5, 16), (6, 23), (9, 26), (7, 20), (5, 23), (7,)), 1)
    for day in days
]


def seed(cast: Cast) -> None:
    for day in DAYS:
        with clock.stopped_at(datetime.combine(day - timedelta(1), time(14, 30))):
            publish_case(invented_day(day, periods=restricted_periods(day)), cast.eor)
