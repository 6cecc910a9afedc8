from auctions.maintenance import demo as maintenance
from auctions.maintenance import studies
from auctions.maintenance.models import Request
from portal.disturbances import demo as disturbances
from portal.jobs.runner import run_waiting
from settlement.force_majeure import demo as dossiers
from settlement.force_majeure.models import Dossier


def test_the_demo_has_a_dossier_at_each_stage(cast):
    disturbances.seed(cast)
    dossiers.seed(cast)
    assert sorted(Dossier.objects.values_list("state", flat=True)) == [
        "denied",
        "draft",
        "filed",
        "forwarded",
        "granted",
    ]
    assert Dossier.objects.get(state="granted").disturbances.get().state == "published"


def test_the_demos_waiting_request_would_split_the_isthmus(market):
    """With both ties of Nicaragua and Costa Rica out, the four firm contracts that cross that border are lost."""
    maintenance.seed(market)
    run_waiting()
    cuts = studies.cuts_of(Request.objects.get(state="submitted").studies.last())
    assert set(cuts.loc[cuts["after_kw"] == 0, "contract"]) == {"CF011", "CF012", "CF013", "CF015"}
