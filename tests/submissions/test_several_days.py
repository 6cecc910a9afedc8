"""Files that carry their dates, and standing orders."""

from datetime import date, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal import clock
from portal.days import gate
from portal.notices.models import Notice
from portal.problems import BadInput
from portal.registry.changes import retire
from portal.registry.models import Contract
from portal.submissions import standing_orders
from portal.submissions.cases import case_of
from portal.submissions.current_files import counted_declarations, failed_correction, matches
from portal.submissions.models import Submission
from portal.submissions.own_bids import bids_of
from portal.submissions.periodic import tick
from portal.submissions.several_days import send_for_days
from tests.submissions.situations import DAY, HEADER, at, declare, places, send

NEXT, THIRD, FOURTH = (DAY + timedelta(ahead) for ahead in (1, 2, 3))
OFFERS = "period,offer,block,node,side,mw,price"


def on(day, hour):
    return clock.stopped_at(datetime(day.year, day.month, day.day, hour))  # noqa: DTZ001


def for_days(user, kind, *lines, **options):
    return send_for_days(user=user, kind=kind, content="\n".join(lines).encode(), name="days.csv", **options)


def declared(day):
    return [said.energies for said in counted_declarations(day, ["1GDEMO01"])]


def offered(day):
    return [(row["kw"], row["price_cents"]) for row in bids_of("1GDEMO01", day, "offers")]


def test_each_date_of_a_file_gets_its_rows_its_receipt_and_its_gate(market):
    # Only the first row shows that the comma is the decimal mark, and that holds for every day.
    rows = ["14/01/2021;0;A;1;1124;i;9,5;50", "15/01/2021;0;A;1;1124;i;10;51", "17/01/2021;0;A;1;1124;i;1,234;52"]
    receipts = for_days(market.agent, "offers", "Fecha;" + OFFERS.replace(",", ";"), *rows)
    assert [(each.day.day, each.state) for each in receipts] == [(14, "late"), (15, "accepted"), (17, "accepted")]
    assert [offered(day) for day in (DAY, NEXT, THIRD)] == [[(10_000, 5100)], [], [(1_234, 5200)]]
    assert receipts[0].sent_together() == receipts

    for_days(market.agent, "declarations", f"date,{HEADER}", f"{DAY},0,0,CF001,40,30,,", f"{NEXT},0,0,CF001,20,10,,")
    assert (declared(DAY), declared(NEXT)) == ([[[0, 40_000, 30_000]]], [[[0, 20_000, 10_000]]])


def test_a_file_of_several_dates_sent_for_one_day_is_shown_the_way(market, client_of):
    client, lines = client_of(market.agent), [f"fecha,{OFFERS}", *(f"{day},0,A,1,1124,i,10,50" for day in (DAY, NEXT))]
    way = "/submissions/several-days/?kind=offers"
    assert way in client.get(send(market.agent, "offers", *lines).get_absolute_url()).text
    assert '"offers" selected' in client.get(way).text
    file = SimpleUploadedFile("days.csv", "\n".join(lines).encode())
    answer = client.post(f"/api/v1/days/{DAY}/submissions/offers/", {"file": file})
    assert answer.status_code == 400 and "POST /api/v1/submissions/several-days/ with kind=offers" in answer.text
    listed = [
        len(client.get(f"/receipts/{query}").context["table"].rows) for query in (f"?date={DAY}", f"?date={NEXT}")
    ]
    assert listed == [2, 0]

    later = [line.replace(str(DAY), str(THIRD)) for line in lines]
    misplaced = send(market.agent, "offers", *later)
    for_days(market.agent, "offers", *later, later[1].replace(",0,A", ",1,A"))
    assert failed_correction(DAY, "offers", market.agent) == misplaced
    for_days(market.agent, "offers", *later)
    assert failed_correction(DAY, "offers", market.agent) != misplaced


def test_an_error_in_one_day_rejects_every_day_and_a_days_own_box_takes_no_other_date(market):
    rows = [f"fecha,{HEADER}", f"{DAY},0,0,CF001,40,30,,", f"{NEXT},0,0,CF001,41,30,,"]
    first, second = for_days(market.agent, "declarations", *rows)
    assert (first.state, places(second), declared(DAY)) == ("rejected", [(3, "declared_mw")], [])

    assert "Several days" in send(market.agent, "declarations", *rows).problems[0]["remedy"]["en"]
    other = send(market.agent, "offers", f"fecha,{OFFERS}", f"{NEXT},0,A,1,1124,i,10,50")
    assert "is dated 16/01/2021" in other.problems[0]["cause"]["en"]
    # A day of the range that the file leaves out is not withdrawn.
    rows = [f"fecha,{OFFERS}", f"{DAY},0,A,1,1124,i,10,50", f"{THIRD},0,A,1,1124,i,10,50"]
    assert {each.state for each in for_days(market.agent, "offers", *rows, first_day=DAY, last_day=THIRD)} == {
        "rejected"
    }
    for row, why in ((",1,A,1,1124,i,10,50", "has no date"), ("2012-01-15,1,A,1,1124,i,10,50", "more than 31 days")):
        with pytest.raises(BadInput, match=why):
            for_days(market.agent, "offers", *rows, row)


def test_the_api_sends_one_file_for_a_range_and_is_safe_to_retry(market, client_of):
    def post(**fields):
        file = SimpleUploadedFile("o.csv", f"{OFFERS}\n0,A,1,1124,i,10,50".encode())
        body = {"kind": "offers", "file": file, **fields}
        return client.post("/api/v1/submissions/several-days/", body, headers={"Idempotency-Key": "k"})

    client = client_of(market.agent)
    assert post().status_code == post(first_day=NEXT, last_day=DAY).status_code == 400
    answer = post(first_day=DAY, last_day=NEXT)
    assert [(row["day"], row["state"]) for row in answer.json()] == [(str(DAY), "accepted"), (str(NEXT), "accepted")]
    assert post(first_day=DAY, last_day=NEXT).json() == answer.json()
    assert post(first_day=DAY, last_day=THIRD).status_code == 409
    assert offered(NEXT) == [(10_000, 5000)] and Submission.objects.count() == 2


def test_a_standing_order_repeats_until_it_is_changed_and_a_days_own_file_counts_instead(market, client_of):
    client = client_of(market.agent)
    declare(market.agent, "0,0,CF001,40,30,,")
    declare(market.agent, "0,0,CF001,5,5,,", day=THIRD)
    assert client.post(f"/api/v1/days/{DAY}/submissions/declarations/repeat/").json()["first_day"] == str(NEXT)
    declare(market.buyer, "0,0,CF001,40,30,,", day=NEXT)
    tick()
    assert declared(NEXT) == []
    with at(12):
        tick()
        tick()
    assert [pair.state for pair in matches(NEXT, ["1GDEMO01"]) if pair.contract == "CF001"] == ["matched"]
    assert case_of(NEXT).declarations["declared_kw"].tolist() == [40_000]
    assert Submission.objects.exclude(order=None).count() == 1

    with on(THIRD, 9):
        tick()
        assert (declared(THIRD), declared(FOURTH)) == ([[[0, 5_000, 5_000]]], [[[0, 40_000, 30_000]]])
        standing_orders.repeat(THIRD, "declarations", user=market.agent)
        assert declared(FOURTH) == [[[0, 5_000, 5_000]]]
        assert [row["copied_from"] for row in client.get("/api/v1/standing-orders/").json()["results"]] == [str(THIRD)]
        assert client_of(market.buyer).get("/api/v1/standing-orders/").json()["results"] == []
        assert client.post("/api/v1/standing-orders/declarations/stop/").status_code == 201
        assert (declared(FOURTH), declared(NEXT)) == ([], [[[0, 40_000, 30_000]]])
        assert client.post("/api/v1/standing-orders/declarations/stop/").status_code == 409


def test_an_order_obeys_each_gate_even_if_nothing_filed_it_in_time(market):
    send(market.agent, "offers", OFFERS, "0,A,1,1124,i,10,5000")
    gate.close(THIRD, market.eor)
    with at(10):
        standing_orders.repeat(DAY, "offers", user=market.agent)
    with on(DAY, 12):
        standing_orders.stop("offers", user=market.agent)
        # It was placed before the gate of the 16th and stopped after it, but came after the early gate of the 17th.
        assert [len(case_of(day).offers) for day in (NEXT, THIRD, FOURTH)] == [1, 0, 0]
    assert Submission.objects.get(day=NEXT).is_doubtful
    assert Notice.objects.filter(key__startswith="standing:", user=market.agent).count() == 1


def test_an_order_leaves_out_a_contract_that_has_ended_and_says_so(market):
    declare(market.agent, "0,0,CF001,40,30,,")
    standing_orders.repeat(DAY, "declarations", user=market.agent)
    retire(Contract, [("CF001",)], NEXT, market.eor)
    with at(12):
        tick()
    receipt = Submission.objects.get(day=NEXT)
    assert declared(NEXT) == [] and "CF001" in receipt.warnings[0]["cause"]["en"]
    assert Notice.objects.get(key=f"standing:{receipt.pk}").user == market.agent


def test_an_operator_sends_dated_limits_from_the_page_and_is_asked_about_doubtful_dates(market, client_of):
    def post(**fields):
        rows = "fecha,constraint,period,min_mw,max_mw\n2/1/2021,GUA-ELS,0,-300,300\n2/2/2021,GUA-ELS,0,-200,200"
        body = {"kind": "limits", "file": SimpleUploadedFile("l.csv", rows.encode()), **fields}
        return client_of(market.operators["GUA"]).post("/submissions/several-days/", body, follow=True)

    assert b"could be" in post().content and not Submission.objects.exists()
    assert b"sent for these days" in post(date_order="month_first").content
    sent = [(each.day, each.frame()["max_kw"].tolist()) for each in Submission.objects.order_by("day")]
    assert sent == [(date(2021, 2, 1), [300_000]), (date(2021, 2, 2), [200_000])]
