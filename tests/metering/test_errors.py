from datetime import date

import pytest

from portal import clock
from portal.days.models import Run
from portal.jobs.files import store
from portal.problems import Refused
from settlement.ledger.models import Line
from settlement.metering import corrections, failures
from settlement.metering.hours import hours_of
from tests.metering.situations import add_point, at, rows, send
from tests.replays import replayed


def owed(area):
    return Line.objects.filter(kind="osom", code=area, concept="METERING").total()


@pytest.mark.parametrize(("repaired_on", "is_error"), [(16, False), (17, True)])
def test_a_main_meter_has_three_working_days(cast, point, repaired_on, is_error):
    # It fails on Thursday the 11th: Friday, Monday and Tuesday the 16th.
    failure = failures.report(point, user=cast.osom, meter="main", started_at=at(11, 9))
    assert failure.docket.deadlines.get().due_on == date(2021, 3, 16)
    assert failures.repair(failure, user=cast.osom, repaired_at=at(repaired_on, 10)).is_error == is_error


def test_a_repair_left_undone_becomes_an_error_for_eor_to_value(cast, point):
    failure = failures.report(point, user=cast.osom, meter="main", started_at=at(12, 9))
    amount = {"user": cast.eor, "counterpart": "GUA", "reason": "Balance de la subestación"}
    failures.flag_overdue()
    with pytest.raises(Refused, match="not a measurement error"):
        corrections.value(point.failures.get(), amount_cents=100, **amount)
    with clock.stopped_at(at(18, 0, 1)):
        failures.flag_overdue()
    assert failure.docket.deadlines.get(step="value").party == "EOR"
    corrections.value(point.failures.get(), amount_cents=50_000, **amount)
    corrections.value(point.failures.get(), amount_cents=42_000, **amount)
    assert list(Line.objects.filter(code="ELS").values_list("amount_cents", flat=True)) == [50_000, -8000]
    assert owed("GUA") == -42_000


def test_losing_both_meters_is_an_error_at_once(cast, point):
    assert not failures.report(point, user=cast.osom, meter="backup", started_at=at(16)).is_error
    assert failures.report(point, user=cast.osom, meter="main", started_at=at(17)).is_error


@pytest.fixture
@replayed
def rejected(cast, point):
    """On 16 March the main meter is found to read 2 % too much."""
    for start, kwh in ((at(15, month=1), 10_200), (at(16, month=1), 10_200), (at(20, month=2), 51_000), (at(16), 1020)):
        send(cast.osom, rows("AHU", "main", start, [kwh]), rows("AHU", "backup", start, [1000]))
    audit = failures.record_audit(
        point, user=cast.eor, meter="main", day=date(2021, 3, 16), auditor="A", error_percent=2
    )
    return audit.failure


def test_an_audited_error_is_posted_as_an_adjustment(cast, point, rejected):
    # 10,200 and 51,000 kWh read 2 % high hold 200 and 1,000 kWh of error: 1.2 MWh × 80 USD. 15 January is too old.
    correction = corrections.correct(
        rejected, user=cast.eor, first_day=date(2021, 1, 16), counterpart="GUA", price_cents=8000
    )
    assert (correction.amount_cents, owed("ELS"), owed("GUA")) == (9600, 9600, -9600)
    assert set(Line.objects.values_list("month", "is_adjustment")) == {(date(2021, 3, 1), True)}
    assert "Of 61.200 MWh net delivered from 16/01/2021 to 15/03/2021, 1.200 MWh" in correction.explanation["en"]
    first = hours_of(point, date(2021, 3, 16), date(2021, 3, 16)).iloc[0]
    assert (first["official_kw"], first["source"]) == (1000, "backup")


def test_with_no_price_each_hour_takes_its_nodes_published_one(cast):
    point = add_point(cast, "AHU", "ELS", node="28161")
    run = Run.objects.create(date=date(2021, 3, 15), state="published", version=1, is_current=True)
    prices = b"period,node,price\n0,28161,50\n1,28161,70\n1,1126,99\n"
    run.files.create(part="results", file=store(prices, "prices.csv"))
    send(cast.osom, rows("AHU", "main", at(15), [9900, -19_800]))
    audit = failures.record_audit(
        point, user=cast.eor, meter="main", day=date(2021, 3, 16), auditor="A", error_percent=-1
    )
    corrections.correct(audit.failure, user=cast.eor, first_day=date(2021, 3, 1), counterpart="GUA", price_cents=None)
    # It missed 100 kWh delivered, at 50, and 200 kWh received, at 70.
    assert owed("ELS") == -500 + 1400


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"first_day": date(2021, 1, 15)}, "two months at most"),
        ({"counterpart": "ELS"}, "another OS/OM"),
        ({"counterpart": "PAN"}, "whose area borders the point"),
        ({"price_cents": None}, "no published price for period 0 of 16/01/2021"),
    ],
)
def test_a_correction_outside_the_rules_posts_nothing(cast, rejected, changes, message):
    given = {"first_day": date(2021, 1, 16), "counterpart": "GUA", "price_cents": 8000} | changes
    with pytest.raises(Refused, match=message):
        corrections.correct(rejected, user=cast.eor, **given)
    assert not Line.objects.exists()


def test_a_rejected_meter_returns_only_by_passing_an_audit(cast, point, rejected):
    with pytest.raises(Refused, match="needs an audit"):
        failures.repair(rejected, user=cast.osom, repaired_at=at(17))
    failures.record_audit(point, user=cast.eor, meter="main", day=date(2021, 3, 17), auditor="A", error_percent=0.1)
    assert point.failures.get().repaired_at == at(17, 12)


def test_the_correction_s_form_offers_only_the_neighbours(cast, client_of, rejected):
    form = client_of(cast.eor).get(f"/metering/failures/{rejected.pk}/correction/").context["form"]
    assert [area for area, _ in form.fields["counterpart"].choices] == ["", "GUA", "HON"]
