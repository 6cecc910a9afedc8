"""A statement is complete, or says what it lacks. The day's amounts follow by hand from `tests.ledger.border`."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection

from portal.jobs.models import Job
from portal.jobs.runner import run_waiting
from portal.market import AREAS
from portal.notices.models import Notice
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Agent, Node, Right
from portal.sample import AGENTS
from portal.tables.day import RIGHTS
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.carn.models import OutsideBill
from settlement.carn.uploads import upload_base_charges
from settlement.daily.publication import publish_case
from settlement.daily.solutions import solved_run
from settlement.ledger import verify
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.corrections import order_correction
from settlement.ledger.dues import post_missed
from settlement.ledger.models import ClosedMonth, Line
from settlement.ledger.posting import post
from settlement.ledger.rights import rights_due
from settlement.statements import closing, objections
from settlement.statements.calc.objections import standing
from settlement.statements.models import Statement, Total
from tests.ledger.books import balance, close, csv, give_carn, give_demand, month
from tests.ledger.border import BUYER, DAY, SELLER, border_day
from tests.replays import replayed
from tests.statements.test_statements import pdf_text, sheets

API, PAGE = "/api/v1/statements/2019-01/", "/statements/2019-01/"
JANUARY = {"first": "2019-01-01", "last": "2019-01-31", "reason": "Before Istmo"}


@pytest.fixture
@replayed
def places(cast):
    put(Agent, Agent.schema.frame(agent[:3] for agent in AGENTS), month(1, 2018), None, cast.eor)
    put(Node, border_day().nodes, month(1, 2018), None, cast.eor)


def register(user, holder=SELLER, usd=74_400, first=date(2019, 1, 1), last=None):
    put(Right, RIGHTS.frame([("DF", holder, "G", "S", 100_000, date(2018, 6, 1), usd * 100)]), first, last, user)


def give_base(user, which, usd=1000, areas=AREAS):
    rows = (f"{which:%Y-%m},{area},0,{usd}" for area in areas)
    upload_base_charges(csv("month,area,interconnector_usd,non_interconnector_usd", *rows), "base.csv", user)


def uphold(cast, line, cents, user):
    raised = objections.raise_objection(line=line, grounds="Wrong", user=user)
    objections.answer_objection(raised, upheld=True, answer="It is", correction_cents=cents, user=cast.eor)


def test_a_gap_takes_a_reason_which_every_form_of_the_statement_prints(cast, client_of):
    give_base(cast.eor, month(12, 2018))
    close(month(12, 2018), cast.eor)
    eor = client_of(cast.eor)
    eor.post(f"{API}idle-days/", JANUARY)
    state = eor.get(f"{API}closing/").json()
    assert {row["source"]: (row["found"], row["expected"], row["state"]) for row in state["checklist"]} == {
        "months": (1, 1, "complete"),
        "days": (31, 31, "complete"),
        "rights": (0, 0, "warns"),
        "instalments": (0, 0, "complete"),
        "base_charges": (0, 6, "needs_reason"),
        "readings": (0, 0, "warns"),
        "deviations": (0, 0, "warns"),
    }
    assert state["totals"] == [{"concept": "CC_NON_INTERCONNECTOR", "amount_usd": "0.00", "last_usd": "6000.00"}]
    assert client_of(cast.agent).get(f"{API}closing/").json()["totals"] == []
    assert all(text in eor.get(PAGE).text for text in ("None this month", "6,000.00", "Give reasons and close"))

    def closing_with(**reasons):
        return eor.post(f"{API}closing/", {"reasons": reasons}, "application/json")

    message = eor.post(f"{API}closing/").json()["error"]["message"]
    assert "missing for Guatemala, El Salvador" in message and '{"reasons": {"base_charges": "…"}}' in message
    assert closing_with(base_charges="  ").status_code == 409
    assert "no gap «bse»" in closing_with(base_charges="Late", bse="Late").json()["error"]["message"]
    assert "give a reason" in eor.post(f"{PAGE}close/").text
    assert closing_with(base_charges="<b>CRIE is late").status_code == eor.post(f"{API}final/").status_code == 201
    agent = client_of(cast.agent)
    assert [row["reason"] for row in agent.get(API).json()["gaps"]] == ["<b>CRIE is late", *["Warning only"] * 3]
    for text in (
        agent.get(PAGE).text,
        pdf_text(agent.get(f"{PAGE}dter.pdf")),
        str(sheets(agent.get(f"{PAGE}dter.xlsx"))),
    ):
        assert "CRIE is late" in text and "No deviations have ever" in text
    give_base(cast.eor, month(1))
    assert balance("country:ELS", month=month(2), is_adjustment=True) == 1000_00
    close(month(2), cast.eor)
    assert [gap.key for gap in closing.open_gaps(month(5))] == ["skipped_months", "base_charges"]
    close(month(5), cast.eor)
    assert verify.reminders() == []


def test_a_day_that_had_a_market_is_neither_settled_by_an_import_nor_declared_idle(cast, client_of, monkeypatch):
    eor = client_of(cast.eor)
    give_carn(cast.eor, "2019-01-03,0,ELS,600,,,,")
    eor.post(f"{API}idle-days/", JANUARY | {"first": "2019-01-20"})
    for day in (DAY, date(2019, 1, 20)):
        solved_run(border_day(day), cast.eor)
    refused = eor.post(f"{API}idle-days/", JANUARY | {"first": str(DAY), "last": str(DAY)})
    assert refused.status_code == 409 and "not published" in refused.text
    kept = ["2019-01-03", "2019-01-10", "2019-01-20"]
    assert eor.post(f"{API}idle-days/", JANUARY).json()["days_with_a_market"] == kept
    assert eor.get(f"{API}closing/").json()["unsettled_days"] == kept

    monkeypatch.setattr(closing, "QUICK_LINES", 0)
    started = eor.post(f"{PAGE}close/", {"imported_days": "Billed by hand", "unpublished_days": "Trials"})
    job, steps = Job.objects.get(handler__endswith="run_closing"), []
    assert started.url == job.get_absolute_url() and not Statement.objects.exists()
    closing.run_closing(lambda done, step: steps.append(done), **job.arguments)
    assert len(set(steps)) > 5 and steps == sorted(steps)
    run_waiting()  # A job may run twice.
    assert (Job.objects.get(pk=job.pk).state, Statement.objects.count()) == ("done", 1)
    content = eor.get(API).json()
    assert content["idle_days"][0]["days"] == "1–2, 4–9, 11–19, 21–31"
    assert [(row["gap"].split(": ")[-1], row["reason"]) for row in content["gaps"][:2]] == [
        ("10, 20.", "Trials"),
        ("3.", "Billed by hand"),
    ]
    assert eor.post(f"{API}closing/job/").status_code == 409


def test_carn_billed_outside_is_never_billed_again(cast):
    give_carn(cast.eor, f"{DAY},7,ELS,1900,,,,", billed_elsewhere=True)
    give_carn(cast.eor, f"{DAY},7,ELS,1900,IMP_TOT_SAL,,,")
    assert not Line.objects.exists()
    publish_case(border_day(), cast.eor)
    assert balance("carn:ELS") == 2000_00 - 1900_00
    give_carn(cast.eor, f"{DAY},7,ELS,2000,,,,", billed_elsewhere=True)
    assert balance("carn:ELS") == 0
    give_carn(cast.eor, f"{DAY},7,ELS,0,,,,", billed_elsewhere=True)
    assert balance("carn:ELS") == 2000_00 and verify.problems() == []


def test_a_day_that_release_0_1_0_marked_as_billed_outside_stays_so(cast):
    give_carn(cast.eor, f"{DAY},7,ELS,1900,,,,", billed_elsewhere=True)
    give_carn(cast.eor, "2019-01-11,7,ELS,5,,,,")
    OutsideBill.objects.all().delete()
    import_module("settlement.carn.migrations.0003_outside_bills").keep_outside_bills(apps, None)
    assert list(OutsideBill.objects.values_list("day", "share_cents")) == [(DAY, 1900_00)] and verify.problems() == []


def test_a_correction_stands_only_as_far_as_its_source_has_not_made_it_good():
    assert [standing([(-1250, change)]) for change in (0, -500, -1250, -2000, 300)] == [
        [-1250],
        [-750],
        [0],
        [0],
        [-1250],
    ]
    assert standing([(100, 150), (100, 150)]) == [50, 0]


@pytest.mark.parametrize("source_first", [False, True])
def test_an_objection_counts_once_when_its_base_charge_is_corrected_too(cast, client_of, source_first):
    give_base(cast.eor, month(1), 5000)
    line = close(month(1), cast.eor, final=False).lines.get(code="ELS")
    steps = [lambda: uphold(cast, line, -1250_00, cast.osom), lambda: give_base(cast.eor, month(1), 3750, ["ELS"])]
    for step in steps[:: -1 if source_first else 1]:
        step()
    assert closing.issue_final(month(1), cast.eor).lines.filter(code="ELS").total() == 3750_00
    assert (balance("country:ELS"), balance("cgc")) == (3750_00, 0) and verify.problems() == []
    told = Notice.objects.filter(key__startswith="taken-back:")
    assert {cast.eor, cast.osom} <= {notice.user for notice in told}
    assert "1,250.00 USD of its correction" in client_of(cast.osom).get(told[0].url).text
    assert client_of(cast.osom).get("/api/v1/objections/").json()["results"][0]["taken_back_usd"] == "1250.00"
    assert "corrections_taken_back" in [gap["key"] for gap in close(month(2), cast.eor).gaps]


def test_a_correction_that_the_closing_itself_takes_back_is_printed(cast, places):
    register(cast.eor, usd=31_000)
    uphold(cast, close(month(1), cast.eor, final=False).lines.get(code=SELLER), -1250_00, cast.agent)
    register(cast.eor, usd=29_750, last=date(2019, 1, 31))
    closing.issue_final(month(1), cast.eor)
    assert "corrections_taken_back" in [gap["key"] for gap in close(month(2), cast.eor).gaps]
    assert balance(f"agent:{SELLER}") == (29_750 + 31_000) * 100


def test_a_correction_with_a_slip_in_its_sign_size_or_month_is_refused(cast):
    give_base(cast.eor, month(1), 5000)
    line = close(month(1), cast.eor, final=False).lines.get(code="ELS")
    objection = objections.raise_objection(line=line, grounds="Too much.", claimed_cents=3750_00, user=cast.osom)
    for cents in (1250_00, 3750_00, -1_250_000_00):
        with pytest.raises(Refused, match=r"by -1,250\.00 USD"):
            objections.answer_objection(objection, upheld=True, answer="Yes.", correction_cents=cents, user=cast.eor)
    order = {"resolution": "R", "charged": line.account, "credited": CGC, "amount_cents": 1, "reason": "Why"}
    with pytest.raises(Refused, match="2091-01 has not begun"):
        order_correction(month=date(2091, 1, 1), user=cast.eor, **order)


def test_an_objection_to_an_instalment_counts_once_when_a_ruling_follows(cast):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,,,,", "2019-06-03,1,ELS,60,,,,")
    give_demand(cast.eor, *map(month, range(7, 13)))
    close(month(6), cast.eor)
    uphold(cast, close(month(7), cast.eor, final=False).lines.get(kind="country", code="ELS"), -60_00, cast.osom)
    exempt(key="case", ground=Ground.FORCE_MAJEURE, spans=[ExemptPeriod(date(2019, 6, 3), 1)], area="ELS")
    assert balance("country:ELS") == 600_00


def test_rent_on_a_right_that_is_billed_on_other_terms_is_a_gap(cast, places):
    register(cast.eor)
    publish_case(border_day(), cast.eor)
    assert closing.open_gaps(month(1)) == []
    close(month(1), cast.eor)
    register(cast.eor, BUYER, first=DAY)
    (gap,) = closing.open_gaps(month(2))
    assert gap.key == "rights_in_runs" and "DF (10 of 2019-01)" in gap.text.en
    post_missed(user=cast.eor)
    assert closing.open_gaps(month(2)) == [gap]


def test_what_release_0_1_0_missed_is_listed_and_posted_as_adjustments(cast, client_of, places, monkeypatch):
    """The books are as it left them: a transfer ignored, two months skipped, and an objection credited twice."""
    register(cast.eor, usd=31_000)
    register(cast.eor, BUYER, 62_000, date(2019, 1, 22))
    give_base(cast.eor, month(1), 5000)
    with monkeypatch.context() as old:
        old.setattr(closing, "closing_dues", lambda which: [])
        old.setattr("settlement.statements.expected.first_month_to_pay", lambda after: None)
        old.setattr(closing, "accepted_gaps", lambda checks, reasons: [])
        old.setattr(objections, "corrections_due", lambda rows: [])
        entries = [Entry(Account.agent(SELLER), Concept.RIGHT_PAYMENT, 31_000_00, reference="DF")]
        entries.append(Entry(CGC, Concept.AUCTION_REVENUE, -31_000_00, reference="DF"))
        post(source="rights:2019-01", entries=entries, month=month(1), description=rights_due(month(1)).description)
        uphold(cast, close(month(1), cast.eor, final=False).lines.get(code="ELS"), -1250_00, cast.osom)
        closing.issue_final(month(1), cast.eor)
        give_base(cast.eor, month(4))
        close(month(4), cast.eor)
        give_base(cast.eor, month(1), 3750, ["ELS"])
    eor, stated = client_of(cast.eor), list(Total.objects.values())
    missed = eor.get("/api/v1/ledger/missed/").json()
    assert {row["source"].split(":")[0] + row["month"]: row["amount_usd"] for row in missed} == {
        "objection2019-01": "1250.00",
        "rights2019-01": "20000.00",
        **{f"rights2019-0{number}": "62000.00" for number in (2, 3, 4)},
    }
    said = eor.get("/api/v1/ledger/check/").json()
    assert "agent:2DDEMO01 +20,000.00" in said["problems"][1]
    assert [text[:7] for text in said["reminders"] if "base complementary" in text] == ["2019-02", "2019-03"]
    assert "207,250.00" in client_of(cast.crie).get("/ledger/recheck/").text
    assert eor.post("/api/v1/ledger/missed/", {"sources": ["rights:2030-01"]}).status_code == 409
    assert eor.post("/ledger/recheck/", {"sources": ["rights:2019-01"]}).status_code == 302
    assert (balance(f"agent:{SELLER}"), balance(f"agent:{BUYER}")) == (21_000_00, 20_000_00)
    assert [eor.post("/api/v1/ledger/missed/").status_code for _ in range(2)] == [201, 409]
    assert balance(f"agent:{BUYER}", month=month(5), is_adjustment=True) == 206_000_00
    assert balance("country:ELS", concept="OBJECTION") == 0
    assert list(Total.objects.values()) == stated and verify.problems() == []


def test_a_day_whose_charges_differ_from_its_results_is_found(cast, client_of):
    run = publish_case(border_day(), cast.eor)
    post(source=f"day:{DAY}", entries=[], month=DAY, description=rights_due(month(1)).description, run=run)
    assert f"day:{DAY}" in verify.problems()[0].en and verify.omissions(since=date(2030, 1, 1)) == []
    crie = client_of(cast.crie)
    assert len({crie.post("/api/v1/ledger/check/job/").json()["id"] for _ in range(2)}) == 1
    run_waiting()
    assert f"day:{DAY}" in crie.get("/ledger/recheck/").text
    assert client_of(cast.eor).post("/api/v1/ledger/missed/", {"month": "2019-01"}).status_code == 201
    assert balance(f"agent:{SELLER}") == -2000_00 and verify.problems() == []


def test_a_closing_shows_its_progress_from_inside_its_transaction(cast, client_of, monkeypatch):
    closing.declare_idle(month=month(1), first=month(1), last=date(2019, 1, 31), reason="None", user=cast.eor)
    eor, job, seen = client_of(cast.eor), closing.start_closing(month(1), cast.eor), []
    monkeypatch.setattr(closing, "bill_month", lambda *given: seen.append(eor.get(f"/api/v1/jobs/{job.pk}/").json()))
    run_waiting()
    assert (seen[0]["percent"], eor.get(f"/api/v1/jobs/{job.pk}/").json()["state"]) == (50, "done")


def test_a_fault_at_any_write_leaves_the_month_wholly_open(cast, places):
    register(cast.eor)
    closing.declare_idle(month=month(1), first=month(1), last=date(2019, 1, 31), reason="Test", user=cast.eor)
    written = []

    def fail_one_write_later(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            written.append(sql)
            if len(written) > faults:
                raise OSError("The disk is full.")
        return execute(sql, *rest)

    for faults in range(50):  # noqa: B007 (the wrapper reads it)
        written.clear()
        try:
            with connection.execute_wrapper(fail_one_write_later):
                closing.close_month(month(1), cast.eor)
            break
        except OSError:
            assert not any(model.objects.exists() for model in (Line, ClosedMonth, Statement, Total))
    assert faults >= 7 and Statement.objects.get().totals.get(code=SELLER).amount_cents == 74_400_00
    with pytest.raises(Refused, match="closed up to"):
        closing.close_month(month(1), cast.eor)
    assert verify.problems() == []
