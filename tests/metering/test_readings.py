from datetime import date, timedelta

import pytest

from portal import clock
from portal.filings.models import Deadline
from portal.problems import BadInput
from settlement.metering import failures, months
from settlement.metering.calc.intervals import hourly_wh, read_days
from settlement.metering.hours import hours_of
from settlement.metering.models import MeterDay, MonthReturn
from tests.metering.situations import HEADER, NOW, add_point, at, rows, send

DAY = date(2021, 3, 16)


def read(text, header=HEADER):
    return read_days((header + text).encode(), "r.csv", {"P"}, NOW.replace(tzinfo=None))


def official(point, hours=1, day=DAY):
    found = hours_of(point, day, day).head(hours)
    return list(zip(found["official_kw"].fillna(-1), found["source"], strict=True))


@pytest.mark.parametrize("minutes", [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60])
def test_any_interval_that_divides_the_hour_adds_up_to_it(minutes):
    # 3 kWh a minute out and 1 in: 120 kWh net in each hour.
    ends = (at(16) + timedelta(minutes=end) for end in range(minutes, 121, minutes))
    (day,) = read("".join(f"P,main,{end:%Y-%m-%d %H:%M},{3 * minutes},{minutes}\n" for end in ends))
    assert hourly_wh(day.readings)[:3] == [120_000, 120_000, None]


def test_midnight_closes_the_day_before_however_it_is_written():
    for midnight in ("15/03/2021 24:00", "16/03/2021 00:00"):
        (day,) = read(f"P,Principal,15/03/2021 23:30,4,\nP,Principal,{midnight},6,\n")
        assert (day.day, hourly_wh(day.readings)[23]) == (date(2021, 3, 15), 10_000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("P,main,2021-03-16 00:45,1,\nP,main,2021-03-16 01:30,1,\n", "row 2, column time: Intervals of 45 minutes"),
        ("P,main,2021-03-16 00:10,1,\nP,main,2021-03-16 00:40,1,\n", "00:10:00 is not the end of an interval of 30"),
        ("P,main,2021-03-17 12:30,1,\n", "has not ended yet"),
        ("Q,main,2021-03-16 00:30,1,\n", "«Q» is not one of your SIMEC points"),
        ("P,main,2021-03-16 00:30,-1,\n", "row 2, column delivered_kwh"),
        ("P,main,2021-03-16 00:30,,\n", "no readings"),
        ("P,main,someday,1,\n", "row 2, column time"),
        ("", "no readings"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_overlapping_intervals_are_refused():
    with pytest.raises(BadInput, match="overlaps"):
        read("P,main,2021-03-16 00:30,1,,30\nP,main,2021-03-16 01:00,2,,60\n", HEADER.strip() + ",minutes\n")


def test_the_official_value_is_main_then_backup_then_the_mean_of_four_weeks(cast, point):
    # At 02:00 on the five Tuesdays before: 100, 200, nothing, 601, and 9,000, which is too old. (100 + 200 + 601) / 3.
    weeks = {1: 100, 2: 200, 4: 601, 5: 9000}
    history = [rows("AHU", "main", at(16, 2) - timedelta(weeks=k), [kwh]) for k, kwh in weeks.items()]
    send(cast.osom, *history, rows("AHU", "main", at(16), [1000]), rows("AHU", "backup", at(16), [1001, -700]))
    assert official(point, 4) == [(1000, "main"), (-700, "backup"), (300, "estimate"), (-1, "none")]


def test_gaps_duplicates_and_disagreement_are_marked(cast, point):
    # Two meters of class 0.2 may differ by 0.4 %: 40 kWh in 10,000 pass, and 42 do not.
    main, backup = (
        rows("AHU", "main", at(16), [10_000] * 5),
        rows("AHU", "backup", at(16), [9960, 9958, 10_000, 10_000]),
    )
    upload = send(cast.osom, main, backup, "AHU,main,2021-03-16 02:30,5000,0\n", "AHU,main,2021-03-16 03:30,7,0\n")
    hours = hours_of(point, DAY, DAY).head(5)
    assert hours["disagreement"].tolist() == [False, True, False, False, False]
    assert hours["duplicate"].tolist() == [False, False, True, True, False]
    assert hours["gap"].tolist() == [False, False, False, True, True]
    assert official(point, 4)[2:] == [(10_000, "main"), (10_000, "backup")]
    assert (upload.summary["duplicates"], upload.summary["conflicts"]) == (2, 1)


def test_a_failed_meter_is_not_official_in_any_hour_that_its_failure_touches(cast, point):
    send(cast.osom, rows("AHU", "main", at(16), [10] * 4), rows("AHU", "backup", at(16), [12] * 4))
    failure = failures.report(point, user=cast.osom, meter="main", started_at=at(16, 1, 50))
    failures.repair(failure, user=cast.osom, repaired_at=at(16, 2, 10))
    assert official(point, 4) == [(10, "main"), (12, "backup"), (12, "backup"), (10, "main")]


def test_a_later_file_replaces_only_what_it_overlaps_and_the_old_one_is_kept(cast, point):
    send(cast.osom, rows("AHU", "main", at(16), [10, 20]))
    assert send(cast.osom, rows("AHU", "main", at(16, 1), [26])).summary["changed_hours"] == 1
    assert official(point, 2) == [(10, "main"), (26, "main")]
    assert MeterDay.objects.get(is_current=False).hourly_wh[:2] == [10_000, 20_000]


def test_readings_are_corrected_two_months_back_at_most(cast, point):
    old, recent = at(16, month=1), at(17, month=1)
    send(cast.osom, rows("AHU", "main", old, [10]), rows("AHU", "main", recent, [10]))
    refused = send(cast.osom, rows("AHU", "main", old, [12]), rows("AHU", "main", recent, [12]))
    assert "two months at most" in refused.job.problems[0]["cause"]["en"]
    assert official(point, day=recent.date()) == [(10, "main")]
    send(cast.osom, rows("AHU", "main", recent, [12]))
    assert official(point, day=recent.date()) == [(12, "main")]


def test_an_operator_cannot_send_anothers_readings(cast, point):
    assert send(cast.operators["GUA"], rows("AHU", "main", at(16), [10])).job.state == "failed"
    assert not MeterDay.objects.exists()


def test_a_months_readings_are_due_on_the_second_of_the_next(cast):
    add_point(cast, "AHU", "ELS", since=date(2021, 2, 28))
    with clock.stopped_at(at(1, 8)):
        send(cast.osom, rows("AHU", "main", at(28, month=2), [10] * 23))
        months.open_returns()
        months.open_returns()
    assert (Deadline.objects.get().due_on, Deadline.objects.get().state) == (date(2021, 3, 2), "overdue")
    with clock.stopped_at(at(4, 8)):
        send(cast.osom, rows("AHU", "backup", at(28, 23, month=2), [10]))
    assert (MonthReturn.objects.get().completed_on, Deadline.objects.get().days_late) == (date(2021, 3, 4), 2)


def test_a_point_s_code_is_read_in_any_capitals():
    (day,) = read("p,main,2021-03-16 00:30,4,\nP,main,2021-03-16 01:00,6,\n")
    assert (day.point, hourly_wh(day.readings)[0]) == ("P", 10_000)


def test_the_upload_page_names_the_columns(cast, client_of):
    page = client_of(cast.osom).get("/metering/uploads/new/").text
    assert "Metering point, Meter, End of interval, [Delivered (kWh)]" in page
