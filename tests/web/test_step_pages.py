"""A step's form or button reaches its service, and then leads to the page on which the user sees the result."""

from datetime import date

import pytest
from django.contrib.messages import ERROR, get_messages
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.maintenance.models import Request
from auctions.rights.models import Call
from portal import clock
from portal.days.models import MarketDay
from portal.disturbances import report_drafts
from portal.disturbances.calc.content import ITEMS
from portal.disturbances.models import Disturbance
from portal.filings.models import Attachment
from portal.jobs.runner import run_waiting
from portal.market import period_start
from portal.registry.models import Contract
from portal.submissions.models import Submission
from settlement.carn.models import BaseCharge, Demand
from settlement.force_majeure.models import Dossier
from tests.disturbances.reports import notified
from tests.filings.files import PDF
from tests.force_majeure.conftest import CARN, at, carn, draft  # noqa: F401
from tests.maintenance.conftest import submitted, ties  # noqa: F401
from tests.rights.conftest import desk  # noqa: F401

# ruff: noqa: F811


@pytest.fixture
def post(client_of):
    """Posts a page's form, which must be accepted, and gives the address to which it leads."""

    def send(user, address, **fields):
        answer = client_of(user).post(address, fields)
        assert answer.status_code == 302, answer.context and (answer.context["form"].errors, address)
        assert [str(each) for each in get_messages(answer.wsgi_request) if each.level == ERROR] == []
        return answer["Location"]

    return send


def file(content, name="a.csv"):
    return SimpleUploadedFile(name, content)


def test_a_draft_call_is_changed_and_discarded(desk, cast, post):
    call, one = desk.draft(), "/auctions/M2101/"
    assert post(cast.eor, f"{one}edit/", closes_at="2020-12-02T16:00", loss_factor=0.2) == one
    assert Call.objects.get(pk=call.pk).loss_factor == 0.2
    assert post(cast.eor, f"{one}inputs/capacities/remove/") == f"{one}inputs/"
    assert post(cast.eor, f"{one}discard/") == "/auctions/"
    assert not Call.objects.exists()


def test_a_call_is_closed_cleared_and_published(desk, cast, post):
    call, one = desk.contested(), "/auctions/M2101/"
    assert post(cast.eor, f"{one}move-close/", closes_at="2020-12-02T16:00") == one
    assert post(cast.eor, f"{one}close/") == post(cast.eor, f"{one}clear/") == f"{one}clearing/"
    run_waiting()
    assert post(cast.eor, f"{one}publish/") == f"{one}results/"
    assert Call.objects.get(pk=call.pk).state == Call.State.PUBLISHED


def test_a_bid_is_amended_and_withdrawn_and_its_call_cancelled(desk, cast, post, client_of):
    desk.contested()
    agent, address = client_of(cast.agent), "/api/v1/calls/M2101/bids/1/"
    amended = agent.put(address, agent.get(address).json() | {"mw": "60"}, "application/json")
    assert (amended.status_code, amended.json()["mw"]) == (200, "60.000")
    assert [agent.delete(address).status_code for _ in range(2)] == [204, 404]
    assert post(cast.eor, "/auctions/M2101/cancel/", reason="Sin red") == "/auctions/M2101/"
    assert Call.objects.get().state == Call.State.CANCELLED


def test_a_maintenance_request_is_drafted_approved_and_cancelled(ties, post):
    times = {"starts_at": "2021-03-10T07:00", "ends_at": "2021-03-10T10:00", "equipment": "Línea"}
    fields = times | dict.fromkeys(("disconnects", "is_scheduled", "is_daily"), "False")
    one = post(ties.osom, "/maintenance/requests/new/", **fields)
    assert post(ties.osom, f"{one}edit/", place="Torre 9", **fields) == one
    assert Request.objects.get().place == "Torre 9"
    one = submitted(ties.osom).get_absolute_url()
    assert post(ties.eor, f"{one}study/") == post(ties.eor, f"{one}approve/") == one
    cancellation = post(ties.osom, f"{one}ask-to-cancel/", reason="Lluvia")
    assert post(ties.eor, f"{cancellation}reject/", reason="No llueve") == cancellation != one
    assert post(ties.eor, f"{one}cancel/", reason="Seguridad") == one


def test_a_dossier_gains_and_loses_a_file_and_is_forwarded(draft, cast, post):
    one = draft.get_absolute_url()
    with at(2019, 1, 2):
        assert post(cast.osom, f"/dockets/{draft.docket_id}/attach/", files=file(PDF, "otra.pdf")) == one
        assert post(cast.osom, f"/attachments/{Attachment.objects.get(file__name='otra.pdf').pk}/remove/") == one
        assert post(cast.osom, f"{one}file/") == one
        assert post(cast.eor, f"{one}forward/", recommendation="grant", opinion="Procede.") == one
    assert (Dossier.objects.get().state, Attachment.objects.count()) == ("forwarded", 1)


def test_a_disturbance_is_opened_and_its_rows_are_changed(cast, post):
    one = post(cast.osom, "/disturbances/new/", title="Disparo", began_at="2021-01-15T14:32")
    assert post(cast.osom, f"{one}edit/", title="Otro", began_at="2021-01-15T14:32", revision=0) == one
    assert post(cast.osom, f"{one}discard/") == one
    assert Disturbance.objects.values_list("title", "state").get() == ("Otro", "discarded")

    report = notified(cast.osom)
    one, row = report.get_absolute_url(), report.rows.first().pk
    sheet = f"{one}sheets/events/"
    assert post(cast.osom, sheet, time="14:33:00", equipment="Delta", trips="true") == sheet
    assert post(cast.osom, f"{sheet}{row}/", time="14:32:05", equipment="Omega", trips="true") == sheet
    assert {each.cells["equipment"] for each in report.rows.all()} == {"Omega", "Beta", "Gamma", "Delta"}
    assert post(cast.osom, f"{sheet}{row}/remove/") == sheet
    assert report.rows.count() == 3
    assert post(cast.osom, f"{one}attach/", files=file(PDF, "acta.pdf")) == one
    assert post(cast.osom, f"{one}invite/", areas="HON") == post(cast.eor, f"{one}note/", text="Falta") == one
    report_drafts.save_draft(report, user=cast.osom, no_information=list(ITEMS))
    assert post(cast.osom, f"{one}send/", kind="provisional") == one


def test_what_billing_needs_is_uploaded(cast, post):
    assert post(cast.eor, "/settlement/carn/import/", file=file(CARN)) == "/settlement/carn/?half=2019-S1"
    demand = file(b"month,area,demand_mwh\n2020-05,ELS,500\n")
    assert post(cast.eor, "/settlement/demand/", file=demand) == "/settlement/demand/"
    charges = file(b"month,area,interconnector_usd,non_interconnector_usd\n2020-05,ELS,1,2\n")
    assert post(cast.eor, "/settlement/demand/base-charges/", file=charges) == "/settlement/demand/base-charges/"
    assert (Demand.objects.get().demand_kwh, BaseCharge.objects.get().interconnector_cents) == (500_000, 100)


def test_a_day_takes_files_and_its_gate_is_closed_and_reopened(market, post):
    board = "/board/2021-01-15/"
    with clock.stopped_at(period_start(date(2021, 1, 14), 8)):
        receipt = post(market.agent, "/submissions/2021-01-15/offers/", file=file(b"nothing\n"))
        assert receipt == Submission.objects.get().get_absolute_url()
        contract = Contract.objects.get(contract="CF001").get_absolute_url()
        assert post(market.eor, f"{contract}retire/", first_day="2021-02-01") == contract
        assert post(market.eor, f"{board}close/") == board
        assert not MarketDay.of(date(2021, 1, 15)).is_open
        assert post(market.eor, f"{board}reopen/", until="2021-01-14T12:00", reason="Corte") == board
        assert MarketDay.of(date(2021, 1, 15)).is_open
