"""Annex E, 5.1.1: when an audited error is adjusted, and how far back."""

from datetime import date

import pytest

from portal import clock
from portal.problems import Refused
from settlement.metering import class_errors, corrections, failures
from tests.metering.situations import at, rows, send

VALUED = {"counterpart": "GUA", "price_cents": 8000}


def audited(cast, point, percent):
    return failures.record_audit(
        point, user=cast.eor, meter="main", day=date(2021, 3, 16), auditor="A", error_percent=percent
    ).failure


def report(cast, point, percent, since=date(2021, 1, 1)):
    class_errors.record_report(point, user=cast.eor, since=since, class_error_percent=percent, reference="MC-1")


@pytest.mark.parametrize(("percent", "is_error"), [(0.35, False), (-0.8, False), (0.81, True), (-0.81, True)])
def test_with_no_report_the_threshold_is_the_sum_of_the_required_classes(cast, point, percent, is_error):
    # 0.2 + 0.3 + 0.3. Beyond 0.2 the meter is rejected all the same.
    failure = audited(cast, point, percent)
    assert (failure.is_open, failure.is_error) == (True, is_error)
    if not is_error:
        with pytest.raises(Refused, match=r"within the point's theoretical class error of 0\.8 %"):
            corrections.correct(failure, user=cast.eor, **VALUED)


def test_a_report_judges_again_the_audits_from_its_date(cast, point):
    failure = audited(cast, point, 0.6)
    for percent, since, is_error in (
        (0.47, date(2021, 3, 17), False),
        (0.47, at(1).date(), True),
        (0.6, at(1).date(), False),
    ):
        report(cast, point, percent, since)
        failure.refresh_from_db()
        assert (failure.is_error, failure.docket.deadlines.open().filter(step="value").exists()) == (is_error,) * 2


def test_a_report_cannot_leave_a_posted_amount_with_no_ground(cast, point):
    corrections.value(audited(cast, point, 1), user=cast.eor, amount_cents=500, counterpart="GUA", reason="x")
    with pytest.raises(Refused, match="an amount is posted"):
        report(cast, point, 1.2)
    assert (point.reports.count(), point.audits.get().class_error_percent) == (0, 0.8)


def test_the_adjustment_goes_back_to_the_last_reading_sent(cast, client_of, point):
    with clock.stopped_at(at(10, 9)):
        send(cast.osom, rows("AHU", "main", at(9, 23), [10_200] * 3))
    send(cast.osom, rows("AHU", "main", at(10, 2), [51_000, 20_400]))
    eor, failure = client_of(cast.eor), audited(cast, point, 2)
    address = f"/metering/failures/{failure.pk}/"
    assert "10/03/2021 02:00 · the last reading sent to EOR" in eor.get(address).text
    assert eor.get(f"/api/v1{address}").json()["adjustable_from"] == "2021-03-10T02:00:00-06:00"
    given = {"counterpart": "GUA", "price": "80"}
    assert eor.post(f"/api/v1{address}correction/", given | {"first_day": "2021-03-09"}).status_code == 409
    posted = eor.post(f"/api/v1{address}correction/", given).json()
    # Only the two later hours: 1,000 + 400 kWh of error at 80 USD/MWh. Of 6 × 24 − 2 hours, 140 are unread.
    assert posted["amount_usd"] == "112.00"
    assert "no reading yet: 140" in str(posted["explanation"])


def test_an_older_last_reading_leaves_the_limit_of_two_months(cast, point):
    with clock.stopped_at(at(3, month=1)):
        send(cast.osom, rows("AHU", "main", at(2, month=1), [1000]))
    assert corrections.look_back(audited(cast, point, 2).audit).start == at(16, month=1)


def test_eor_records_a_report_from_the_page_and_the_api(cast, client_of, point):
    eor, address = client_of(cast.eor), f"/metering/points/{point.pk}/class-error/"
    given = {"since": "2021-03-01", "reference": "MC-7"}
    assert "0.47 % <small>MC-7" in eor.post(address, given | {"class_error_percent": "0.47"}, follow=True).text
    assert eor.post(f"/api/v1{address}", given | {"class_error_percent": 0.5}).json()["class_error_percent"] == 0.5
    assert {eor.post(f"/api/v1{address}", given | {"class_error_percent": e}).status_code for e in (0.1, 47)} == {400}
