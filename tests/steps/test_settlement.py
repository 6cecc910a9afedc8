"""The steps of a day, a statement, the ledger and the CARN's exemptions, and what each stores."""

from datetime import date, datetime

from portal import clock
from portal.days.models import MarketDay, Run
from portal.market import MARKET_TIME
from portal.submissions.intake import submit
from portal.submissions.models import Submission
from settlement.carn.models import BaseCharge, Correction
from settlement.emergencies.models import Measure
from settlement.ledger.models import Line
from settlement.statements.models import Objection, Statement
from tests.filings.files import upload
from tests.force_majeure.conftest import CARN, ELS_OWES, at, hours, owed
from tests.ledger.books import give_demand
from tests.ledger.border import BUYER
from tests.submissions.situations import HEADER


def test_the_gate_is_closed_and_reopened_and_runs_are_started(door, ties):
    day = date(2021, 3, 2)
    page, api = f"board/{day}/", f"days/{day}/"
    door.take(ties.eor, f"{page}close/", api=f"{api}close/")
    assert not MarketDay.of(day).is_open
    door.take(ties.eor, f"{page}reopen/", {"until": "2021-03-01T13:00", "reason": "Corte"}, api=f"{api}reopen/")
    assert MarketDay.of(day).closes_at == datetime(2021, 3, 1, 13, tzinfo=MARKET_TIME)

    with clock.stopped_at(datetime(2021, 3, 3, 12, tzinfo=MARKET_TIME)):
        door.take(ties.eor, f"{page}run/", api=f"{api}runs/")
        door.take(ties.eor, "runs/range/", {"first": "2021-03-03", "last": "2021-03-04"})
    assert sorted(run.date.day for run in Run.objects.all()) == [2, 3, 4]


def test_an_objection_is_upheld_and_the_final_statement_issued(door, cast, posted, client_of):
    line = Line.objects.get(code=BUYER)
    client_of(cast.buyer).post("/api/v1/objections/", {"line": line.pk, "grounds": "Alto"})
    pk = Objection.objects.get().pk
    form = {"upheld": "upheld", "answer": "Sí", "correction_cents": "-1.50", "against": "cgc"}
    body = {"upheld": True, "answer": "Sí", "correction_usd": "-1.50"}
    door.take(cast.eor, f"statements/objections/{pk}/", form, api=f"objections/{pk}/answer/", body=body)
    assert sorted(Line.objects.filter(code=BUYER).values_list("amount_cents", flat=True)) == [-1_50, 20_00]

    door.take(cast.eor, "statements/2019-01/issue/", api="statements/2019-01/final/")
    assert set(Statement.objects.values_list("stage", flat=True)) == {"preliminary", "final"}


def test_a_resolution_is_posted_and_its_idle_month_closed(door, cast):
    order = {"resolution": "R-1", "month": "2019-01", "charged": "cgc", "credited": "osom:ELS", "reason": "Error"}
    form, body = order | {"amount_cents": "10.05"}, order | {"amount_usd": "10.05"}
    door.take(cast.eor, "ledger/corrections/new/", form, api="ledger/corrections/", body=body)
    assert Line.objects.get(code="ELS").amount_cents == -10_05

    idle = {"first": "2019-01-01", "last": "2019-01-31", "reason": "Antes de Istmo"}
    door.take(cast.eor, "statements/2019-01/idle-days/", idle)
    door.take(cast.eor, "statements/2019-01/close/", api="statements/2019-01/closing/")
    assert (Statement.objects.get().month, Statement.objects.get().stage) == (date(2019, 1, 1), "preliminary")


def test_an_emergency_lifts_the_carn_until_it_is_annulled(door, cast, carn):
    door.take(cast.eor, "measures/new/", hours(7, 7, "") | {"kind": "emergency", "text": "Apagón"}, api="measures/")
    assert owed() == ELS_OWES - 4110_49
    door.take(cast.eor, f"measures/{Measure.objects.get().pk}/annul/", {"reason": "Error"})
    assert owed() == ELS_OWES


def test_a_dossier_is_filed_forwarded_and_withdrawn(door, cast, draft):
    steps = [
        (cast.osom, "file", {}, "filed"),
        (cast.eor, "forward", {"recommendation": "grant", "opinion": "Procede."}, "forwarded"),
        (cast.osom, "withdraw", {"reason": "Sin pruebas"}, "withdrawn"),
    ]
    with at(2019, 1, 2):
        for user, step, form, state in steps:
            door.take(user, f"force-majeure/{draft.pk}/{step}/", form, api=f"dossiers/{draft.pk}/{step}/")
            draft.refresh_from_db()
            assert draft.state == state
    assert owed() == ELS_OWES


def test_what_the_carn_is_billed_from_is_entered(door, cast):
    door.take(cast.eor, "settlement/carn/import/", {"file": upload("carn.csv", CARN)}, api="carn/imports/")
    assert owed() == ELS_OWES
    file = upload("base.csv", b"month,area,interconnector_usd,non_interconnector_usd\n2020-05,ELS,1,2.50\n")
    door.take(cast.eor, "settlement/demand/base-charges/", {"file": file}, api="complementary-charges/base/")
    assert BaseCharge.objects.get().non_interconnector_cents == 2_50

    give_demand(cast.eor, date(2020, 5, 1))
    order = {"resolution": "R-2", "area": "ELS", "month": "2020-05"}
    form, body = order | {"amount_cents": "40.01"}, order | {"amount_usd": "40.01"}
    door.take(cast.eor, "settlement/carn/correction/order/", form, api="carn/corrections/", body=body)
    assert Correction.objects.get().amount_cents == 40_01


def test_yesterdays_declaration_is_copied(door, ties):
    rows = f"{HEADER}\n0,1,CF75,40,30,,\n".encode()
    submit(ties.agent, date(2021, 3, 10), "declarations", rows, "declaration.csv")
    door.take(
        ties.agent, "submissions/2021-03-11/declarations/copy/", api="days/2021-03-11/submissions/declarations/copy/"
    )
    assert Submission.objects.get(day="2021-03-11").declared.get().energies == [
        [0, 40_000, 30_000],
        [1, 40_000, 30_000],
    ]
