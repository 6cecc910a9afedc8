"""One tie from Guatemala Este (30 km) to Ahuachapán (10 km), on Tuesday 16 March 2021."""

from datetime import date

import pytest

from auctions.dispatch_2002 import runs
from auctions.dispatch_2002.calc import tables as rtmer
from auctions.predispatch.calc.tables import FLOWS, PRICES
from portal import clock
from portal.days.models import Run
from portal.jobs.runner import run_waiting
from portal.problems import BadInput, Refused
from portal.sample import invented_day
from portal.tables.write import to_csv
from settlement.daily.publication import publish_case
from settlement.deviations import drafts, sources, ties
from settlement.deviations.calc import tables
from settlement.deviations.models import DeviationDay
from settlement.ledger.dues import missed
from settlement.ledger.models import Line
from settlement.statements import closing
from tests.dispatch_2002.cases import curves
from tests.filings.files import upload
from tests.metering.situations import add_point, at, rows, send
from tests.replays import replayed

DAY = date(2021, 3, 16)
TIE = {"tie": "T", "north_point": "GES", "south_point": "AHU", "north_km": 30, "south_km": 10, "first_day": DAY}
SCHEDULE = b"period,tie,scheduled_mw,price\n0,T,52,60\n"
SEVERE = "first_period,last_period,area,neighbour,price\n"
CUT = "first_period,last_period,link,available_mw\n"


def measure(cast, north_kwh, south_kwh):
    send(
        cast.eor,
        rows("GES", "main", at(16), [north_kwh] + [0] * 23),
        rows("AHU", "main", at(16), [-south_kwh] + [0] * 23),
    )


@pytest.fixture
@replayed
def tie(cast):
    add_point(cast, "GES", "GUA", "1126")
    add_point(cast, "AHU", "ELS", "28161")
    made = ties.add_tie(user=cast.eor, border_node="FESGU", **TIE)
    measure(cast, 50_000, 46_000)
    return made


@pytest.fixture
@replayed
def dispatch(cast):
    """52 MW from Guatemala Este, whose price is 50.00, to Ahuachapán. Tolls make the border 50.35, and that 50.46."""
    bids = "period,bid,agent,side,node,mw,price\n0,S,A,injection,GES,80,50\n0,B,B,withdrawal,AHU,52,90\n"
    files = {"bids": ("b.csv", bids.encode()), "cvt_curves": ("c.csv", to_csv(rtmer.CURVES, curves()))}
    made = runs.start(user=cast.eor, day=DAY, **files)
    run_waiting()
    return runs.publish(made, user=cast.eor)


def draft(cast, fee=None, **texts):
    files = {name: (f"{name}.csv", text if isinstance(text, bytes) else text.encode()) for name, text in texts.items()}
    return drafts.draft(user=cast.eor, day=DAY, fee_cents=fee, **files)


def booked(area):
    lines = Line.objects.filter(kind="osom", code=area)
    return {c: lines.filter(concept=c).total() / 100 for c in set(lines.values_list("concept", flat=True))}


def test_a_2002_day_is_netted_and_posted_with_explanations(cast, tie, dispatch):
    settled = drafts.publish(draft(cast, 25), user=cast.eor)
    # The border received 47 of 52 MWh: 5 × 50.35. Tolls are 52 × 0.35 and 52 × 0.11, and each fee 52 × 0.25.
    assert booked("GUA") == {"DEVIATION": 251.75, "OPPORTUNITY": -2600, "TOLL": -18.20, "OPERATOR_FEE": 13}
    assert booked("ELS") == {"DEVIATION": -251.75, "OPPORTUNITY": 2623.92, "TOLL": -5.72, "OPERATOR_FEE": 13}
    assert settled.table(tables.NET)["total_cents"].tolist() == [-235_345, 237_945, -2600]
    assert not Line.objects.filter(explanation__isnull=True).exists()


def test_a_2002_day_counts_as_settled_once_posted_and_the_dter_carries_it(cast, tie, dispatch, client_of):
    march = date(2021, 3, 1)
    assert DAY in closing.unsettled_days(march)
    assert "unbilled_dispatches" in [gap.key for gap in closing.open_gaps(march)]
    drafts.publish(draft(cast, 25), user=cast.eor)
    with clock.stopped_at(at(5, month=4)):
        assert DAY not in closing.declare_idle(
            month=march, first=march, last=date(2021, 3, 31), reason="x", user=cast.eor
        )
        (readings,) = closing.open_gaps(march)
        assert "Guatemala, 720; El Salvador, 720" in readings.text.en
        DeviationDay.objects.update(is_stale=True)
        Run.objects.create(date=date(2021, 3, 30), state=Run.State.PUBLISHED, version=1, is_current=True)
        gaps = {gap.key: gap.text.en for gap in closing.open_gaps(march)}
        assert gaps["deviations"].endswith(": 30.") and gaps["stale_deviations"].endswith(f": {DAY.day}.")
        statement = closing.close_month(march, cast.eor, dict.fromkeys(gaps, "x"))
    assert missed(lambda day: True) == []
    page = client_of(cast.osom).get(statement.get_absolute_url()).text
    assert all(amount in page for amount in ("251.75 to collect", "5.72 to collect", "2,379.45"))


def test_after_a_transmission_fault_the_trades_follow_what_was_measured(cast, tie, dispatch):
    settled = drafts.publish(draft(cast, 0, transmission_faults=CUT + "0,3,GES-FESGU,\n"), user=cast.eor)
    assert settled.table(tables.ASSIGNED)["kw"].tolist() == [47_000, 47_000]
    assert booked("GUA") == {"OPPORTUNITY": -2350, "TOLL": -16.45}


def test_an_ordinary_day_takes_its_schedule_from_the_predispatch(market, tie):
    run = publish_case(invented_day(DAY), market.eor)
    flows, prices = run.table(FLOWS).set_index(["period", "line"]), run.table(PRICES).set_index(["period", "node"])
    north, south = (prices.loc[(19, node), "price_cents"] for node in ("1126", "28161"))
    row = sources.schedule_of(run, [tie]).set_index("period").loc[19]
    assert row["scheduled_kw"] == flows.loc[(19, "1126-28161-1"), "flow_kw"] != 0
    assert abs(row["price_cents"] - (north + 3 * south) / 4) <= 0.5
    assert set(draft(market).table(tables.CHARGES)["concept"]) == {"DEVIATION"}
    tie.circuit = "7"
    assert sources.schedule_of(run, [tie]).empty


def test_later_readings_lead_to_a_new_version_that_posts_the_difference(cast, tie, client_of):
    first = drafts.publish(draft(cast, schedule=SCHEDULE, severe_faults=SEVERE + "0,0,GUA,ELS,90\n"), user=cast.eor)
    overtaken = drafts.draft_again(first, user=cast.eor)
    measure(cast, 54_000, 46_000)
    assert DeviationDay.objects.get(is_current=True).is_stale
    assert "Its data have changed" in client_of(cast.eor).get("/desk/").text
    with pytest.raises(Refused, match="have changed"):
        drafts.publish(overtaken, user=cast.eor)
    second = drafts.publish(drafts.draft_again(first, user=cast.eor), user=cast.eor)
    # 90 × (52 − 47), and then 90 × (52 − 48).
    lines = Line.objects.filter(code="GUA").order_by("pk").values_list("amount_cents", "is_adjustment")
    assert list(lines) == [(45_000, False), (-9000, True)]
    assert (second.version, first.table(tables.NET)["total_cents"][0]) == (2, 45_000)
    assert "90.00 <small>USD to collect" in client_of(cast.operators["GUA"]).get(second.get_absolute_url()).text
    with pytest.raises(Refused, match="already published"):
        drafts.publish(second, user=cast.eor)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "Tie T has a deviation and no border price in periods 0"),
        ({"schedule": SCHEDULE + b"1,X,5,60\n"}, "schedule.csv, row 3, column tie"),
        ({"severe_faults": SEVERE + "0,1,GUA,PAN,90\n"}, "No tie joins GUA and PAN"),
        ({"severe_faults": SEVERE + "0,1,GUA,PAN,90\n"}, "no row for its neighbour ELS"),
        ({"severe_faults": SEVERE + "0,1,GUA,ELS,90\n1,2,GUA,ELS,80\n"}, "row 3, column first_period"),
        ({"severe_faults": SEVERE + "5,1,GUA,ELS,90\n"}, "comes before the first"),
        ({"transmission_faults": CUT + "0,1,GES-FESGU,5\n"}, "no published 2002 dispatch"),
    ],
)
def test_bad_files_are_refused_with_their_cause(cast, tie, files, message):
    with pytest.raises(BadInput, match=message):
        draft(cast, **files)
    assert not DeviationDay.objects.exists()


def test_a_draft_says_how_many_of_its_values_are_estimates(cast, tie, client_of):
    with clock.stopped_at(at(24)):
        settled = drafts.draft(user=cast.eor, day=date(2021, 3, 23), schedule=("s.csv", SCHEDULE))
    assert "not readings: 48." in client_of(cast.eor).get(settled.get_absolute_url()).text


def test_a_day_needs_its_end_its_readings_and_its_fee(cast, tie, dispatch):
    with pytest.raises(Refused, match="has not ended"):
        drafts.draft(user=cast.eor, day=date(2021, 3, 17))
    with pytest.raises(Refused, match="give the operator's fee"):
        draft(cast)
    with pytest.raises(BadInput, match="No tie measures link AHU-15S"):
        draft(cast, 0, transmission_faults=CUT + "0,0,AHU-15S,\n")
    ties.amend_tie(tie, user=cast.eor, first_day=date(2021, 3, 1))
    with pytest.raises(BadInput, match="GES has no official value for periods 0, 1"):
        drafts.draft(user=cast.eor, day=date(2021, 3, 15))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tie": "T"}, "already registered"),
        ({"north_point": "AHU", "south_point": "GES"}, "northern one first"),
        ({"north_km": 0, "south_km": 0}, "above zero"),
        ({"border_node": "FPACR"}, "not the border"),
        ({}, "Tie T uses one of these points"),
    ],
)
def test_a_tie_that_cannot_be_settled_is_refused(cast, tie, changes, message):
    with pytest.raises(Refused, match=message):
        ties.add_tie(user=cast.eor, **TIE | {"tie": "U"} | changes)


def test_an_operator_sees_only_its_own_amounts_and_no_draft(cast, tie, client_of):
    eor, own, other = (client_of(user) for user in (cast.eor, cast.osom, cast.operators["PAN"]))
    made = eor.post("/api/v1/deviations/new/", {"day": DAY, "schedule": upload("s.csv", SCHEDULE)}).json()
    page = f"/deviations/{made['id']}/"
    assert [own.get(address).status_code for address in (page, f"/api/v1{page}net/")] == [404, 404]
    assert eor.post(f"{page}post/")["Location"] == page
    for address in (f"/api/v1{page}net/", "/api/v1/deviations/month/?month=2021-03"):
        nets = [[(r["party"], r["total_usd"]) for r in c.get(address).json()["results"]] for c in (eor, own, other)]
        assert nets == [[("GUA", "300.00"), ("ELS", "-300.00")], [("ELS", "-300.00")], []]
    for address in (page, f"{page}charges/?period=0", "/deviations/month/"):
        assert ["300.00" in client.get(address).text for client in (own, other)] == [True, False]
        assert "to collect" in own.get(address).text
    for address in (f"/api/v1{page}exchanges/", f"/api/v1{page}charges/", "/api/v1/deviations/ties/"):
        assert [bool(client.get(address).json()["results"]) for client in (own, other)] == [True, False]
    assert own.get(f"{page}results.xlsx").content.startswith(b"PK")
    assert cast.osom.notices.count() == 1 and not cast.operators["PAN"].notices.exists()


def test_a_tie_is_seen_from_both_of_its_ends(cast, tie, client_of):
    clients = [client_of(cast.operators[area]) for area in ("GUA", "ELS", "HON")]
    assert [client.get("/api/v1/deviations/ties/").json()["count"] for client in clients] == [1, 1, 0]
