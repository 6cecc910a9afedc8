from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from auctions.rights import calls, clearing_jobs, publication
from auctions.rights.calc.clearing import payments
from auctions.rights.calc.run import run_folder
from auctions.rights.models import Award, Call
from auctions.rights.signals import call_published
from auctions.rights.stored_files import contents
from auctions.rights.views.results import TABLES
from portal.jobs import runner
from portal.jobs.files import scratch_case
from portal.market import BORDERS
from portal.problems import Refused
from portal.registry.models import Right
from tests.rights.calc.situations import JANUARY


def registry(day=JANUARY):
    return {row.right: (row.holder, row.kw // 1000, row.payment_cents / 100) for row in Right.objects.on(day)}


def test_awards_become_rights_with_each_months_payment(desk, cast):
    desk.publish(call := desk.contested(kind="annual"))
    # The marginal bid is 12,000 USD a MW for 365 days.
    for day, days in ((date(2021, 1, 31), 31), (date(2021, 2, 1), 28), (date(2021, 12, 31), 31)):
        assert registry(day) == {
            "DF-A2101-001": ("1GDEMO01", 70, pytest.approx(70 * 12_000 * days / 365, abs=0.01)),
            "DF-A2101-002": ("2DDEMO01", 30, pytest.approx(30 * 12_000 * days / 365, abs=0.01)),
        }
    assert registry(date(2022, 1, 1)) == {}
    assert Right.objects.first().called_on == date(2020, 11, 3)
    with scratch_case(contents(call.result.stored("case"))) as (case, out):
        run_folder(case, out)
        assert {path.name: path.read_bytes() for path in out.iterdir()} == contents(call.result.stored("results"))


def test_months_are_separate_jobs_that_may_end_in_any_order_or_run_twice(desk, cast, client_of):
    call = desk.contested(kind="annual")
    calls.move_close(call, None, cast.eor)
    parts = clearing_jobs.start(call, cast.eor).parts
    assert len({part.job_id for part in parts}) == 12
    for part in parts[:0:-1]:
        runner.run(part.job_id)
    assert 'value="11"' in client_of(cast.eor).get("/auctions/A2101/clearing/").text
    with pytest.raises(Refused, match="no finished clearing"):
        publication.publish(call, cast.eor)
    with pytest.raises(Refused, match="being cleared"):
        clearing_jobs.start(call, cast.eor)
    runner.run(parts[0].job_id)
    clearing_jobs.clear_month(lambda *_: None, parts[3].pk)
    latest = call.clearings.get()
    assert (latest.state, latest.result_files.filter(name="run.json").count()) == ("verified", 1)


def test_a_result_that_fails_verification_cannot_be_published(desk, cast, client_of, monkeypatch):
    monkeypatch.setattr(payments, "_truncated_kw", lambda fraction, kw: kw)
    desk.clear(desk.contested())
    eor = client_of(cast.eor)
    page = eor.get("/auctions/M2101/clearing/").text
    assert "HONNIC is exceeded by 20.000 MW" in page and "120!" in page and "Publish the result" not in page
    assert "cannot be published" in eor.post("/auctions/M2101/publish/", follow=True).text
    assert eor.post("/api/v1/calls/M2101/publish/").status_code == 409
    assert (Call.objects.get().state, registry(), Award.objects.count()) == ("announced", {}, 0)


def test_two_calls_for_one_month_cannot_sell_the_same_capacity(desk, cast):
    first, second = desk.contested(), desk.contested(kind="annual")
    desk.clear(second)
    desk.publish(first)
    with pytest.raises(Refused, match="existing rights have changed"):
        publication.publish(second, cast.eor)
    desk.publish(second)
    assert [sum(mw for _, mw, _ in registry(date(2021, month, 1)).values()) for month in (1, 2)] == [100, 100]


def test_nothing_is_published_if_a_listener_fails(desk, cast):
    def fail(**_):
        assert len(registry()) == 2
        raise OSError

    call_published.connect(fail)
    try:
        with pytest.raises(OSError):  # noqa: PT011
            desk.publish(desk.contested())
    finally:
        call_published.disconnect(fail)
    assert (Call.objects.get().state, registry(), Award.objects.count()) == ("announced", {}, 0)


def test_a_sale_shrinks_the_right_and_keeps_its_payment_per_mw(desk, cast):
    desk.publish(desk.contested())
    call = desk.announced(kind="annual", allow_sales=True, allow_financial_rights=True)
    desk.bid(call, cast.agent, 20, 365, kind="sale", right="DF-M2101-001")
    desk.bid(call, cast.buyer, 50, 36_500)
    desk.bid(call, cast.buyer, 5, 0, "GUA", "ELS", kind="DFPP")
    desk.publish(call)
    assert registry()["DF-M2101-001"] == ("1GDEMO01", 50, 50_000)
    assert registry()["DF-A2101-002"] == ("2DDEMO01", 20, 20 * 3100)
    sale = Award.objects.get(bid__kind="sale", month=JANUARY)
    assert (sale.payment_cents, sale.unregistered_cents) == (-20 * 3100_00, 20 * 1000_00 - 20 * 3100_00)
    assert "DFPP-A2101-003" in set(calls.existing_rights(call)["right"]) - set(registry())


def test_each_bidder_is_told_what_stopped_it_and_the_public_sees_the_border(desk, cast, client_of):
    call = desk.contested()
    desk.bid(call, cast.buyer, 5, 1)
    desk.publish(call)
    buyer, stranger = client_of(cast.buyer), client_of(None)
    own = buyer.get(cast.buyer.notices.get(key__endswith="published").url).text
    assert "Border Honduras–Nicaragua" in own and "below the minimum of 3,720.00 USD" in own
    assert "30.000000 MW × 1,000.0000 USD/MW" in stranger.get("/auctions/rights/DF-M2101-002/", follow=True).text
    rows = stranger.get("/api/v1/public/calls/M2101/borders/").json()["results"]
    (row,) = (row for row in rows if (row["border"], row["direction"]) == ("HONNIC", "NS"))
    figures = [row[name] for name in ("month", "offered_mw", "requested_mw", "awarded_mw", "price", "spread")]
    assert figures == ["2021-01", "100.000", "120.000", "100.000", "1.34", "1.34"]
    assert "100,000.00" in stranger.get("/auctions/M2101/results/?border=HONNIC-NS").text
    (outcome,) = stranger.get("/api/v1/public/calls/M2101/awards/?agent=1GDEMO01").json()["results"]
    assert outcome["months"][0]["payment_usd"] == "70000.00"


def test_the_certificate_is_for_the_holder_and_those_who_oversee_it(desk, cast, client_of):
    desk.publish(desk.contested())
    users = (cast.agent, cast.operators["GUA"], cast.eor, cast.crie, cast.buyer, cast.osom)
    for address in ("/auctions/M2101/results/1/certificate.pdf", "/api/v1/calls/M2101/awards/1/certificate/"):
        answers = [client_of(user).get(address) for user in users]
        assert [answer.status_code for answer in answers] == [200, 200, 200, 200, 404, 404]
    text = PdfReader(BytesIO(answers[0].content)).pages[0].extract_text()
    assert all(fact in text for fact in ("DF-M2101-001", "1GDEMO01", "01/2021", "70.000", "70,000.00"))


def test_a_whole_auction_runs_through_the_api_even_with_no_bids(desk, cast, client_of):
    eor, base = client_of(cast.eor), "/api/v1/calls/M2101/"
    terms = {"kind": "monthly", "first_month": "2021-01", "closes_at": "2020-12-01T16:00:00-06:00", "loss_factor": 0.1}
    assert eor.post("/api/v1/calls/", terms, "application/json").json()["stage"] == "draft"
    file = BytesIO(("month,constraint,min_mw,max_mw" + "".join(f"\n2021-01,{name},-9,9" for name in BORDERS)).encode())
    assert eor.post(f"{base}inputs/capacities/", {"file": file}).json() == {"job": None}
    assert [eor.post(f"{base}{step}/").json()["stage"] for step in ("announce", "close")] == ["open", "closed"]
    assert eor.post(f"{base}clearing/").status_code == 202
    runner.run_waiting()
    assert eor.get(f"{base}clearing/verification/").json()["count"] == 13  # The twelve, and losses.
    assert eor.post(f"{base}publish/").json()["record"]["ivdt_usd"] == "0.00"
    assert "Nobody bid" in eor.get("/auctions/M2101/results/").text
    for table in (*TABLES, "capacities", "area_limits", "existing_rights", "projected_prices"):
        assert client_of(None).get(f"/api/v1/public/calls/M2101/{table.replace('_', '-')}/").status_code == 200
