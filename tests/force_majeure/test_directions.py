"""Two operators limit one border. 50 MW of firm energy meet 20 MW of room, which costs 30 × 70 USD in each hour."""

from dataclasses import replace

import pandas as pd
import pytest
from django.urls import reverse

from portal.filings.calc.hours import Hours
from portal.problems import BadInput
from portal.tables import day as tables
from reports.explain.links import Links
from settlement.daily.publication import publish_case
from settlement.emergencies import measures
from settlement.force_majeure import decisions, dossiers
from settlement.force_majeure.amounts import owed_hours
from tests.daily.test_days import restricted
from tests.force_majeure.conftest import DAY, PDF, at, hours, owed
from tests.replays import replayed


@pytest.fixture
@replayed
def both_ways(cast):
    """Period 0 runs north to south, against Guatemala's figure; period 1 runs back, against El Salvador's."""
    case = restricted(("GUAELS", 0, -20_000, 20_000, "GUA", False, "Fire", "ELS", "", "Reserve"), DAY)
    back = case.offers.assign(period=1, node=case.offers["node"].map({"G": "S", "S": "G"}))
    back["contract"] = back["contract"].replace("CF", "BACK")
    more = {
        "offers": back,
        "limits": case.limits.assign(period=1),
        "rights": case.rights.assign(right="DF2", injection_node="S", withdrawal_node="G"),
        "contracts": case.contracts.assign(contract="BACK", right="DF2", injection_node="S", withdrawal_node="G"),
        "declarations": case.declarations.assign(period=1, contract="BACK"),
    }
    whole = {name: pd.concat([getattr(case, name), rows], ignore_index=True) for name, rows in more.items()}
    # Newer rights are paid only in the hour in which they are declared.
    whole["rights"] = whole["rights"].assign(called_on=DAY.replace(year=2021))
    unmatched = tables.UNMATCHED.frame([(1, "ONE-SIDED", "S", "G", 5_000, "seller")])
    return publish_case(replace(case, unmatched=unmatched, **whole), cast.eor)


def test_each_area_owes_its_own_direction_and_the_pages_say_so(both_ways, client):
    assert (owed("GUA"), owed("ELS")) == (2100_00, 2100_00)
    assert owed_hours("ELS", DAY) == [Hours(DAY, 1, DAY, 1, "GUAELS", "min")]
    english = {"headers": {"accept-language": "en"}}
    report = client.get(f"/api/v1/public/operation-reports/{DAY}/").json()["restrictions"]
    said = [(row["direction"], row["responsible_area"], row["cause"]) for row in report]
    assert said == [("max", "GUA", "Fire"), ("min", "ELS", "Reserve")]
    client.cookies["django_language"] = "en"
    hour = client.get(reverse("explain:carn", args=[DAY, 1]), **english).text
    assert all(words in hour for words in ("south to north", "Reserve", "ONE-SIDED")) and "Fire" not in hour
    limit = client.get(Links(both_ways.pk).limit({"period": 1, "constraint": "GUAELS"}), **english).text
    assert "Responsible area, north to south" in limit and "Cause, south to north" in limit


@pytest.mark.parametrize(("direction", "left"), [("max", (0, 2100_00)), ("min", (2100_00, 0)), ("", (0, 0))])
def test_an_ordered_limit_exempts_only_the_direction_that_it_names(both_ways, cast, direction, left):
    measures.record(kind="ordered_limit", text="T", user=cast.eor, **hours(0, 1, "GUAELS", direction=direction))
    assert (owed("GUA"), owed("ELS")) == left


def test_a_ruling_frees_its_own_area_in_the_direction_that_it_names(both_ways, cast):
    texts = {"title": "T", "cause": "fire", "facts": "F", "justification": "J", "files": [("acta.pdf", PDF)]}
    with at(2018, 12, 28):
        dossier = dossiers.open_dossier(user=cast.osom, event_day=DAY, hours=[hours(0, 1, "GUAELS")], **texts)
        dossiers.file(dossier, user=cast.osom)
        decisions.forward(dossier, recommendation="grant", opinion="O", user=cast.eor)
    for number, (direction, left) in enumerate([("max", 2100_00), ("min", 0), ("", 0)]):
        granted = [hours(0, 1, "GUAELS", direction=direction)]
        decisions.rule(dossier, granted=True, hours=granted, resolution=f"R{number}", reasons="R", user=cast.crie)
        assert (owed("GUA"), owed("ELS")) == (2100_00, left)


def test_hours_stored_with_no_direction_mean_both_and_a_direction_needs_its_limit():
    assert Hours.of(hours(0, 1)).direction == ""
    with pytest.raises(BadInput, match="no transfer limit"):
        dossiers.checked_hours([hours(0, 1, "", direction="max")], DAY)
