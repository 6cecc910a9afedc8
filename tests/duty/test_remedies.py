"""The gate for 15 January is at 11:30 on the 14th. EOR extends it, or enters what came by e-mail."""

from datetime import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.accounts.models import AuditEntry, User
from portal.days import gate, market_settings
from portal.days.models import MarketDay, Run
from portal.duty.by_email import enter
from portal.duty.extensions import extend
from portal.duty.models import GateExtension
from portal.market import MARKET_TIME
from portal.notices.models import Notice
from portal.problems import BadInput, Refused
from portal.submissions import current_files
from portal.submissions.cases import Inputs, case_of
from portal.submissions.models import Submission
from settlement.daily.at_the_gate import run_closed_days
from settlement.daily.publication import publish
from tests.submissions.situations import DAY, at, send

HEADER = "period,offer,node,side,block,mw,price"
REASON = "Corte de luz <b>en el centro de datos</b>"


def moment(hour, minute=0, second=0, day=14):
    return datetime(2021, 1, day, hour, minute, second, tzinfo=MARKET_TIME)


def offer(mw):
    return f"9,A,1124,injection,1,{mw},50"


def emailed(market, mw, when, sender=None, kind="offers"):
    content = f"{HEADER}\n{offer(mw)}".encode()
    return enter(DAY, sender or market.agent, kind, when, "ana@example.org", content, "ofertas.csv", market.eor)


def posted(mw, received_at, **changes):
    file = SimpleUploadedFile("ofertas.csv", f"{HEADER}\n{offer(mw)}".encode())
    return {
        "sender": "agente",
        "kind": "offers",
        "received_at": received_at,
        "note": "ana@x.org",
        "file": file,
    } | changes


def offered_kw():
    return case_of(DAY).offers["kw"].tolist()


def test_a_gate_that_has_passed_is_extended_and_everybody_sees_why(market, door, client_of):
    with at(11, 45):
        assert send(market.agent, "offers", HEADER, offer(10)).state == "late"
        for _ in range(2):
            form = {"until": "2021-01-14T13:00", "reason": REASON}
            door.take(market.eor, f"duty/{DAY}/extend/", form, api=f"days/{DAY}/extend/")
        assert send(market.agent, "offers", HEADER, offer(20)).state == "accepted"
        for user, address in ((None, "/login/"), (market.crie, "/notices/"), (None, "/gate-extensions/")):
            page = client_of(user).get(address).text
            assert "until 14/01/2021 13:00 (UTC−6). Reason: Corte de luz &lt;b&gt;" in page and REASON not in page
    (listed,) = client_of(None).get("/api/v1/public/gate-extensions/").json()["results"]
    assert (listed["day"], listed["was"], listed["reason"]) == ("2021-01-15", "2021-01-14T11:30:00-06:00", REASON)
    assert Notice.objects.filter(key__startswith="extended:").count() == User.objects.count()
    assert AuditEntry.objects.get(action="day.extended").user == market.eor
    with at(13):
        assert send(market.agent, "offers", HEADER, offer(30)).state == "late"
        assert "Corte de luz" not in client_of(None).get("/login/").text
        assert "Corte de luz" in client_of(market.osom).get(f"/submissions/{DAY}/").text
        assert offered_kw() == [20_000]


def test_an_extension_only_ever_gives_more_time_to_an_unpublished_day(cast, client_of):
    for until in (moment(10), moment(11, 30), moment(0, 1, day=15)):
        with pytest.raises(BadInput, match="after 14/01/2021 11:30, and no later than 15/01/2021 00:00"):
            extend(DAY, until, "Why", cast.eor)
    blank = client_of(cast.eor).post(f"/api/v1/days/{DAY}/extend/", {"until": "2021-01-14T13:00", "reason": " "})
    assert blank.status_code == 400 and not GateExtension.objects.exists()
    with at(12):
        with pytest.raises(BadInput, match="after 14/01/2021 12:00"):
            extend(DAY, moment(11, 45), "Why", cast.eor)
        gate.reopen(DAY, moment(13), "A limit", cast.eor, offers_may_change=False)
        extend(DAY, moment(14), "Why", cast.eor)
        assert MarketDay.of(DAY).closes_at == moment(14) and not MarketDay.of(DAY).offers_may_change
        gate.close(DAY, cast.eor)
        assert "extended" not in client_of(None).get("/login/").text
        Run.objects.create(date=DAY, state="published", version=1)
        with pytest.raises(Refused, match="already published"):
            extend(DAY, moment(15), "Why", cast.eor)


def test_an_emailed_file_is_the_senders_with_the_time_of_its_message(market, door, client_of):
    with at(12):
        for _ in range(2):
            form = posted(10, "2021-01-14T11:29:59")
            door.take(market.eor, f"duty/{DAY}/enter/", form, api=f"days/{DAY}/emailed-files/")
        receipt = Submission.objects.get()
        assert (receipt.state, receipt.user, receipt.entered_by) == ("accepted", market.agent, market.eor)
        assert (receipt.received_at, receipt.entered_at, offered_kw()) == (moment(11, 29, 59), moment(12), [10_000])
        assert "of EOR, on 14/01/2021 12:00" in client_of(market.agent).get(receipt.get_absolute_url()).text
        assert "ofertas.csv" in client_of(market.eor).get("/duty/").text
    told = Notice.objects.get(key__startswith="entered:")
    assert told.user == market.agent and "11:29:59 (UTC−6). It counts" in told.text["en"]
    entry = AuditEntry.objects.get(action="submission.accepted")
    assert (entry.user, entry.subject) == (market.eor, market.agent.organisation)


def test_the_stated_time_decides_which_file_counts_and_outdates_a_solved_run(market, client_of):
    with at(11):
        send(market.agent, "offers", HEADER, offer(20))
    with at(12):
        inputs = Inputs.of(DAY)
        sources = {"digest": inputs.digest, "submissions": inputs.submissions}
        run = Run.objects.create(date=DAY, state="solved", sources=sources)
        earlier = emailed(market, 10, moment(10, 59))
        assert emailed(market, "x", moment(10, 58)).state == "rejected"
        assert (earlier.state, earlier.summary["changes"], offered_kw()) == ("accepted", [], [20_000])
        assert current_files.failed_correction(DAY, "offers", market.agent) is None
        assert "a later file does" in Notice.objects.get(key=f"entered:{earlier.pk}").text["en"]
        assert emailed(market, 40, moment(11, 30)).state == "late"
        assert Inputs.of(DAY).digest == inputs.digest

        eor = client_of(market.eor)
        assert "run the day again" in eor.post(f"/duty/{DAY}/enter/", posted(30, "2021-01-14T11:01"), follow=True).text
        assert offered_kw() == [30_000]
        assert "changed after this run began" in eor.get(run.get_absolute_url()).text
        with pytest.raises(Refused, match="changed after this run began"):
            publish(run, market.eor)


def test_what_cannot_be_entered_says_why_and_sealed_offers_stay_sealed(market, client_of):
    eor, address = client_of(market.eor), f"/api/v1/days/{DAY}/emailed-files/"
    for body, cause in (
        (posted(10, "2021-01-14T09:00:01"), "has not come yet"),
        (posted(10, "2020-01-14T08:00"), "more than 7 days"),
        (posted(10, "2021-01-14T08:00", kind="limits"), "does not file this kind"),
        (posted(10, "2021-01-14T08:00", sender="eor"), "sender"),
        (posted(10, "2021-01-14T08:00", note=""), "note"),
    ):
        answer = eor.post(address, body)
        assert answer.status_code == 400 and cause in answer.text
    assert not Submission.objects.exists()

    # The checks are the sender's: El Salvador's OS/OM cannot offer for an agent of Guatemala.
    content = f"{HEADER},agent\n{offer(10)},1GDEMO01".encode()
    foreign = enter(DAY, market.osom, "offers", moment(8), "x", content, "o.csv", market.eor)
    assert "You cannot offer for agent" in eor.get(foreign.get_absolute_url()).text
    with at(8):
        send(market.agent, "offers", HEADER, offer(777))
    answer = eor.post(address, posted(10, "2021-01-14T14:30:00Z"))
    assert answer.status_code == 201 and answer.json()["totals"] == answer.json()["changes"] == []
    assert answer.json()["received_at"] == "2021-01-14T08:30:00-06:00"

    Run.objects.create(date=DAY, state="published", version=1, published_at=moment(9))
    with pytest.raises(Refused, match="was published after that time"):
        emailed(market, 5, moment(8, 45))


def test_anyone_is_led_to_the_guide(db, client_of):
    assert 'href="/manual/guardia/"' in client_of(None).get("/gate-extensions/").text


def test_the_run_at_the_gate_waits_for_an_extended_gate(market):
    market_settings.change(market.eor, runs_at_gate=True)
    extend(DAY, moment(13), "An outage", market.eor)
    for hour, runs in ((12, 0), (13, 1)):
        with at(hour, 5):
            run_closed_days()
        assert Run.objects.filter(date=DAY).count() == runs
