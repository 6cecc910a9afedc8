import io
from dataclasses import replace
from datetime import timedelta

import pytest
from pypdf import PdfReader

from auctions.maintenance import decisions, studies, work_requests
from auctions.maintenance.calc.cuts import at_full_rights
from auctions.maintenance.models import Request
from portal import clock
from portal.days.models import Run
from portal.jobs.runner import run_waiting
from portal.notices.models import Notice
from portal.problems import BadInput, Refused
from portal.submissions.cases import Inputs, case_of
from portal.submissions.intake import submit
from portal.submissions.models import SubmissionKind
from portal.submissions.samples import declaration_file
from tests.maintenance.conftest import DAY, FIRST, SECOND, approved, form, moment, submitted

JSON = "application/json"


def outages(day=10):
    rows = case_of(DAY.replace(day=day)).outages
    return rows[["circuit", "first_period", "last_period", "out_of_service"]].to_numpy().tolist()


def cuts(request):
    run_waiting()
    rows = studies.cuts_of(request.studies.last())
    return {tuple(row) for row in rows[["contract", "before_kw", "after_kw", "constraint"]].to_numpy().tolist()}


def test_only_an_approved_disconnection_is_an_outage(ties):
    request = submitted(ties.osom)
    approved(ties, disconnects=False, lines=[SECOND])
    decisions.reject(submitted(ties.osom, lines=[SECOND]), reason="No", user=ties.eor)
    assert outages() == []
    decisions.approve(request, user=ties.eor)
    assert (outages(9), outages(), outages(11)) == ([], [["1", 7, 9, True]], [])
    assert [row.code for row in Request.objects.order_by("pk")] == [f"SOLMANT-2021-00{k}" for k in (1, 2, 3)]


def test_eor_sees_the_cuts_beforehand(ties, client_of):
    """The tie that remains carries 60 of the 100 MW, in 3 periods on each of 2 days."""
    request = submitted(ties.osom, ends_at=moment(11, 10), is_daily=True)
    assert cuts(request) == {("CF75", 75_000, 45_000, SECOND), ("CF25", 25_000, 15_000, SECOND)}
    eor = client_of(ties.eor)
    study = eor.get(f"/api/v1/maintenance/requests/{request.pk}/study/").json()
    assert [(row["contract"], row["hours"], row["energy_mw"]) for row in study["contracts"]] == [
        ("CF75", 6, "180.000"),
        ("CF25", 6, "60.000"),
    ]
    assert (study["assumed_days"], study["hours"][-1]["day"]) == (2, "2021-03-11")
    assert "CF75" in eor.get(f"{request.get_absolute_url()}approve/").text
    assert "CF75" in eor.get(f"{request.get_absolute_url()}cuts.csv").text
    assert "CF75" not in client_of(ties.osom).get(request.get_absolute_url()).text


def test_a_study_counts_other_approved_works_and_not_its_own_twice(ties):
    second = submitted(ties.osom, lines=[SECOND])
    assert cuts(second) == {("CF75", 75_000, 45_000, FIRST), ("CF25", 25_000, 15_000, FIRST)}
    assert cuts(approved(ties)) == {("CF75", 75_000, 45_000, SECOND), ("CF25", 25_000, 15_000, SECOND)}
    assert cuts(second) == {("CF75", 45_000, 0, "UNCONNECTED"), ("CF25", 15_000, 0, "UNCONNECTED")}


def test_a_study_after_the_gate_uses_what_was_declared(ties):
    case = at_full_rights(Inputs.of(DAY).base, range(24))
    case = replace(case, declarations=case.declarations[case.declarations["contract"] == "CF75"])
    for user in (ties.agent, ties.buyer):
        submit(
            user, DAY, SubmissionKind.DECLARATIONS, declaration_file(case, [user.organisation.code]), "declaracion.csv"
        )
    with clock.stopped_at(moment(9, 12)):
        request = submitted(ties.osom)
        assert cuts(request) == {("CF75", 75_000, 60_000, SECOND)}
    assert request.studies.get().declared_days == 1


def test_a_right_with_no_contract_is_studied_under_its_own_name(ties):
    base = Inputs.of(DAY).base
    case = at_full_rights(replace(base, contracts=base.contracts.assign(right="DF75")), [0])
    required = dict(case.declarations[["contract", "required_kw"]].to_numpy().tolist())
    assert required == {"CF25": 37_500, "CF75": 37_500, "DF25": 25_000}


def test_a_cancellation_is_a_request_that_frees_the_hours_to_come(ties):
    work = approved(ties, ends_at=moment(12, 10), is_daily=True)
    with clock.stopped_at(moment(11, 8.5)):
        cancellation = work_requests.ask_to_cancel(work, reason="Terminó antes", user=ties.osom)
        with pytest.raises(Refused, match="SOLMANT-2021-002"):
            work_requests.ask_to_cancel(work, reason="Otra vez", user=ties.osom)
        assert outages(12) == [["1", 7, 9, True]]
        decisions.approve(cancellation, user=ties.eor)
    assert (outages(10), outages(11), outages(12)) == ([["1", 7, 9, True]], [["1", 7, 8, True]], [])


def test_eor_is_told_when_a_published_day_needs_a_redispatch(ties):
    Run.objects.create(date=DAY, state="published", version=1, is_current=True)
    decisions.cancel(approved(ties), reason="Riesgo", user=ties.eor)
    assert Notice.objects.filter(user=ties.eor, text__en__icontains="redispatches: 10/03/2021").count() == 2
    assert outages() == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ends_at": moment(10, 7)}, "does not end after"),
        ({"ends_at": moment(10, 8) + timedelta(366)}, "more than 366"),
        ({"ends_at": moment(11, 7.5), "is_daily": True}, "different times"),
        ({"lines": ["G-H-1"]}, "not a line of your area"),
        ({"lines": []}, "must name its lines"),
        ({"is_scheduled": False}, "why it is urgent"),
        ({"starts_at": moment(1, 8)}, "before it starts"),
    ],
)
def test_an_unsound_request_gets_no_number(ties, change, message):
    with pytest.raises(BadInput, match=message):
        submitted(ties.osom, **change)
    assert not Request.objects.exclude(code="").exists()


def test_the_neighbour_reads_it_when_submitted_and_the_rest_when_approved(ties, client_of):
    guatemala = ties.operators["GUA"]
    users = {"GUA": guatemala, "PAN": ties.operators["PAN"], "EOR": ties.eor, "CRIE": ties.crie}
    clients, request = (
        {party: client_of(user) for party, user in users.items()},
        work_requests.open_request(user=ties.osom, **form()),
    )

    def readers():
        return [party for party, client in clients.items() if client.get(request.get_absolute_url()).status_code == 200]

    assert readers() == []
    work_requests.submit(request, user=ties.osom)
    assert readers() == ["GUA", "EOR"]
    assert request.code not in clients["PAN"].get("/maintenance/").text
    with pytest.raises(Refused):
        work_requests.withdraw(request, user=guatemala)
    decisions.approve(request, user=ties.eor)
    assert readers() == list(users)


def test_the_calendar_marks_the_day_of_a_clash(ties, client_of):
    one = approved(ties, ends_at=moment(12, 10), is_daily=True)
    other = submitted(ties.operators["GUA"], lines=[SECOND], starts_at=moment(12, 9), ends_at=moment(13, 9))
    eor = client_of(ties.eor)
    (clash,) = eor.get("/api/v1/maintenance/months/2021-03/").json()["clashes"]
    overlap = {"start": "2021-03-12T09:00:00-06:00", "end": "2021-03-12T10:00:00-06:00"}
    assert clash == {"one": one.pk, "other": other.pk, "kind": "border", "overlaps": [overlap]}
    rows = eor.get("/maintenance/months/2021-03/").context["calendar"].rows
    assert [[cell.day.day for cell in cells if cell.clashes] for _, cells in rows] == [[12], [12]]
    work_requests.withdraw(other, user=ties.operators["GUA"])
    assert eor.get(f"/api/v1/maintenance/requests/{one.pk}/clashes/").json()["results"] == []


def test_the_api_takes_a_request_to_its_cancellation(ties, client_of):
    osom, eor = client_of(ties.osom), client_of(ties.eor)
    made = osom.post("/api/v1/maintenance/requests/", form(lines=["S-G-1"], state="approved"), JSON).json()
    assert (made["state"], made["lines"]) == ("draft", [FIRST])
    base = f"/api/v1/maintenance/requests/{made['id']}/"
    assert 'value="2021-03-10T07:30"' in osom.get(f"/maintenance/requests/{made['id']}/edit/").text
    assert osom.put(base, form(remarks="Grúa <b>"), JSON).json()["remarks"] == "Grúa <b>"
    osom.post(f"{base}submit/")
    assert osom.put(base, form(), JSON).status_code == 409
    assert eor.post(f"{base}approve/", {"answer": "Sin lluvia"}, JSON).json()["approved_by"] == "Operador regional"
    pdf = PdfReader(io.BytesIO(osom.get(f"/maintenance/requests/{made['id']}/solmant.pdf").content))
    assert all(text in pdf.pages[0].extract_text() for text in ("10/03/2021 07:30", "Grúa <b>", "Sin lluvia"))
    cancellation = osom.post(f"{base}cancellations/", {"reason": "Lluvia"}, JSON).json()
    eor.post(f"/api/v1/maintenance/requests/{cancellation['id']}/approve/")
    assert (osom.get(base).json()["state"], osom.get(base).json()["windows"]) == ("cancelled", [])


def test_a_transformer_is_named_with_its_voltages(market):
    described = {element.name: element.description for element in work_requests.elements_of("ELS", DAY, DAY)}
    assert described["28161-27161-1"] == "Ahuachapán – Ahuachapán, 230/115 kV"
    assert described["1126-28161-1"] == "Moyuta – Ahuachapán"
