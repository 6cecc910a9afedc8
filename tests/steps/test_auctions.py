"""The steps of maintenance, networks and auctions of rights, and what each stores."""

from datetime import timedelta

from auctions.maintenance.models import Request
from auctions.networks.models import NetworkImport
from auctions.rights import sealed_bids
from auctions.rights.calc.inputs import CAPACITIES
from auctions.rights.models import Call
from portal.jobs.runner import run_waiting
from portal.registry.models import Node
from tests.filings.files import upload
from tests.maintenance.conftest import SECOND, approved, submitted
from tests.networks.test_upload import START, guatemala
from tests.rights.conftest import CLOSE


def test_a_maintenance_request_is_withdrawn_rejected_or_cancelled(door, ties):
    def take(user, request, step, form=None, api=None):
        base = f"maintenance/requests/{request.pk}/"
        door.take(user, f"{base}{step}/", form, api=api and f"{base}{api}/")
        request.refresh_from_db()
        return request.state

    assert take(ties.osom, submitted(ties.osom), "withdraw") == "withdrawn"
    request = submitted(ties.osom)
    run_waiting()
    take(ties.eor, request, "study")
    run_waiting()
    assert request.studies.count() == 2
    assert (take(ties.eor, request, "reject", {"reason": "Sequía"}), request.answer) == ("rejected", "Sequía")
    assert take(ties.eor, approved(ties), "cancel", {"reason": "Sequía"}) == "cancelled"

    work = approved(ties, lines=[SECOND])
    assert take(ties.osom, work, "ask-to-cancel", {"reason": "Lluvia"}, "cancellations") == "approved"
    take(ties.eor, Request.objects.latest("pk"), "approve")
    assert Request.objects.get(pk=work.pk).state == "cancelled"


def test_a_discarded_network_leaves_the_registry_alone(door, cast):
    form = {"file": upload("a.raw", guatemala()), "valid_from": START}
    door.take(cast.eor, "networks/upload/", form, api="networks/")
    door.take(cast.eor, f"networks/{NetworkImport.objects.get().pk}/discard/")
    assert (NetworkImport.objects.get().state, Node.objects.count()) == ("discarded", 0)


def test_a_draft_call_is_edited_stripped_and_discarded(door, desk, cast):
    call, page, api = desk.draft(), "auctions/M2101/", "calls/M2101/"
    terms = {"closes_at": "2020-12-02T16:00", "loss_factor": 0.05, "max_bids_per_agent": 3}
    door.take(cast.eor, f"{page}edit/", terms, api=api, method="put")
    call.refresh_from_db()
    assert (call.closes_at, call.loss_factor, call.max_bids_per_agent) == (CLOSE + timedelta(days=1), 0.05, 3)

    assert len(call.given(CAPACITIES)) == 6
    door.take(cast.eor, f"{page}inputs/capacities/remove/", api=f"{api}inputs/capacities/", method="delete")
    assert Call.objects.get().given(CAPACITIES).empty
    door.take(cast.eor, f"{page}discard/", api=api, method="delete")
    assert not Call.objects.exists()


def test_an_open_call_is_extended_closed_cleared_and_called_off(door, desk, cast):
    call, page, api = desk.contested(), "auctions/M2101/", "calls/M2101/"
    door.take(cast.buyer, f"{page}bids/1/withdraw/", api=f"{api}bids/1/", method="delete")
    assert [len(sealed_bids.standing(call, user)) for user in (cast.agent, cast.buyer)] == [1, 0]

    door.take(cast.eor, f"{page}move-close/", {"closes_at": "2020-12-03T16:00"}, api=f"{api}close/")
    assert Call.objects.get().closes_at == CLOSE + timedelta(days=2)
    door.take(cast.eor, f"{page}close/", api=f"{api}close/")
    assert Call.objects.get().is_closed
    door.take(cast.eor, f"{page}clear/", api=f"{api}clearing/")
    assert call.clearings.count() == 1
    door.take(cast.eor, f"{page}cancel/", {"reason": "Error en la red"}, api=f"{api}cancel/")
    assert Call.objects.get().state == "cancelled"
