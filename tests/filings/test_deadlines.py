from datetime import date, datetime

import numpy as np
import pytest

from portal import clock
from portal.filings import deadlines
from portal.filings.calc.workdays import Calendar, national_holidays
from portal.filings.calendars import set_holiday
from portal.market import MARKET_TIME
from portal.text import Text

STEP = Text("File it", "Presentarlo")


def on(day, hour=9, minute=0):
    return clock.stopped_at(datetime(2019, 4, day, hour, minute, tzinfo=MARKET_TIME))


def test_holy_week_and_the_weekend_do_not_count():
    # After Tuesday 16 April 2019: Wednesday 17, then Maundy Thursday, Good Friday and the weekend, then 22 and 23.
    assert Calendar("ELS").after(date(2019, 4, 16), 3) == date(2019, 4, 23)


def test_each_country_keeps_its_own_holidays():
    # Thursday 11 April is Juan Santamaría Day in Costa Rica alone.
    assert Calendar("CRI").after(date(2019, 4, 10), 1) == date(2019, 4, 12)
    assert Calendar("PAN").after(date(2019, 4, 10), 1) == date(2019, 4, 11)


@pytest.mark.parametrize("count", [1, 3, 5, 7, 12, 30])
def test_a_year_of_deadlines_agrees_with_numpy(count):
    closed = [*national_holidays("GUA", 2019), *national_holidays("GUA", 2020)]
    days = np.arange("2019-01-01", "2020-01-01", dtype="datetime64[D]")
    expected = np.busday_offset(days, count, roll="backward", holidays=closed)
    assert [Calendar("GUA").after(day, count) for day in days.tolist()] == expected.tolist()


@pytest.mark.parametrize(("day", "hour", "late"), [(5, 23, 0), (6, 0, 1), (8, 9, 1), (10, 9, 3)])
def test_lateness_starts_at_midnight_and_is_recorded(docket, day, hour, late):
    deadlines.set_deadline(docket, "file", "ELS", STEP, working_days=3, after=date(2019, 4, 2))
    with on(day, hour, 59):
        met = deadlines.meet(docket, "file")
    assert (met.due_on, met.days_late, met.state) == (date(2019, 4, 5), late, "late" if late else "met")
    assert docket.events.filter(action="deadline.met_late").count() == bool(late)


def test_each_reminder_is_sent_once_and_only_to_the_party(docket, cast):
    deadlines.set_deadline(docket, "forward", "EOR", STEP, working_days=5, after=date(2019, 4, 1))
    counts = []
    for day in (3, 4, 4, 5, 8, 9, 10):
        with on(day):
            deadlines.remind()
        counts.append(cast.eor.notices.count())
    assert counts == [0, 1, 1, 1, 2, 3, 3]
    assert not cast.osom.notices.exists()
    assert docket.events.get().action == "deadline.passed"


def test_a_new_holiday_moves_open_deadlines_of_that_country_only(docket, cast):
    for step, party in (("ended", "ELS"), ("open", "EOR"), ("abroad", "CRIE")):
        deadlines.set_deadline(docket, step, party, STEP, working_days=3, after=date(2019, 4, 2))
    deadlines.meet(docket, "ended", date(2019, 4, 3))
    set_holiday("ELS", date(2019, 4, 4), True, "Asueto", cast.eor)
    assert [deadline.due_on.day for deadline in docket.deadlines.all()] == [5, 8, 5]


def test_eor_edits_the_calendar_on_its_page_and_through_the_api(cast, client_of):
    eor = client_of(cast.eor)
    eor.post("/holidays/add/", {"areas": ["HON", "NIC"], "date": "2019-04-04", "name": "Asueto"})
    eor.post("/holidays/HON/2019-05-01/remove/")
    body = {"area": "HON", "date": "2019-01-01", "is_holiday": False}
    assert eor.post("/api/v1/holidays/", body, "application/json").status_code == 204
    eor.post("/holidays/HON/2019-01-01/restore/")
    days = client_of(cast.agent).get("/api/v1/holidays/?area=HON&year=2019").json()["results"]
    edited = {day["date"]: day["is_holiday"] for day in days if day["is_edited"]}
    assert edited == {"2019-04-04": True, "2019-05-01": False}
    assert "Removed by EOR" in eor.get("/holidays/?area=HON&year=2019").text


def test_each_party_has_its_own_inbox(docket, cast, client_of):
    deadlines.set_deadline(docket, "forward", "EOR", STEP, working_days=5, after=date(2019, 4, 1))

    def shows(user, address):
        return "Matter 1" in client_of(user).get(address).text

    assert shows(cast.eor, "/inbox/") and shows(cast.eor, "/desk/") and shows(cast.eor, "/inbox/?tab=late")
    assert shows(cast.osom, "/inbox/?tab=others") and not shows(cast.osom, "/inbox/")
    for outsider in (cast.operators["GUA"], cast.crie):
        assert not any(shows(outsider, url) for url in ("/inbox/?tab=others", "/inbox/?tab=late", "/api/v1/deadlines/"))
