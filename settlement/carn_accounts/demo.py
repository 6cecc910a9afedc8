"""An invented day in each month from January to July 2019, cleared in the hours of their incidents."""

from datetime import date, datetime, time, timedelta

from portal import clock
from portal.demo.cast import Cast
from portal.sample import invented_day
from portal.sample.incidents import restricted_periods
from portal.text import Text
from settlement.runs.publishing import publish_case

ORDER = 10
STEP = Text("Clearing days of 2019 with a CARN", "Predespachando días de 2019 con CARN")

DAYS = [date(2019, month, day) for month, day in enumerate((6, 5, 6, 26, 7, 23, 7), 1)]


def seed(cast: Cast) -> None:
    for day in DAYS:
        with clock.stopped_at(datetime.combine(day - timedelta(1), time(14, 30))):
            publish_case(invented_day(day, periods=restricted_periods(day)), cast.eor)
