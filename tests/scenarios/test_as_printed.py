"""What each departure from a printed formula is worth."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from auctions.rights import calls, sources
from auctions.rights.calc.inputs import CAPACITIES
from portal.jobs.runner import run_waiting
from portal.problems import Refused
from portal.tables import day as schemas
from portal.tables.directions import DIRECTIONS, responsibility
from reports.scenarios import jobs
from reports.scenarios.calc.variation import Variation
from settlement.daily.publication import publish_case
from settlement.emergencies import measures
from tests.ledger.border import DAY, border_day
from tests.rights.conftest import desk  # noqa: F401
from tests.scenarios.test_what_if import API, RANGE, gains


def test_a_share_exempted_after_the_run_passes_to_the_other_country(cast, client_of):
    # Guatemala's export stops at the same 60 MW, so each country has half of the 2,000 USD.
    limits = [("IMP_TOT_SAL", 7, 0, 60_000, "ELS"), ("EXP_TOT_GUA_NS", 7, 0, 60_000, "GUA")]
    publish_case(replace(border_day(), limits=schemas.LIMITS.frame(limits)), cast.eor)
    hour = {"first_day": DAY, "first_period": 7, "last_period": 7, "constraint": "EXP_TOT_GUA_NS"}
    measure = measures.record(kind="ordered_limit", text="T", user=cast.eor, **hour)
    client = client_of(cast.crie)
    started = client.post(API, RANGE | {"exempt_share_as_printed": True}, "application/json").json()
    run_waiting()
    assert gains(client, started["id"]) == {"carn:ELS": ("-1000.00", "0.000"), "carn": ("1000.00", "0.000")}
    assert "Exempt share as printed" in client.get(f"/what-if/{started['id']}/").text

    measures.annul(measure, reason="R", user=cast.eor)
    case = zipfile.ZipFile(io.BytesIO(client.get(f"{API}{started['id']}/days/{DAY}/case.zip").content))
    assert b"exempt_share_as_printed = true" in case.read("case.toml") and b"GUA,yes" in case.read("limits.csv")
    with pytest.raises(Refused, match="no exempt share"):
        jobs.start(user=cast.crie, rules="crie-50-2020", exempt_share_as_printed=True, **RANGE)


@pytest.mark.parametrize(
    ("filed", "change", "areas"),
    [
        ("", {"responsible_area": "HON"}, ["HON", "HON"]),
        ("ELS", {"responsible_area": "HON"}, ["HON", "ELS"]),
        ("ELS", {"max_kw": 5}, ["GUA", "ELS"]),
        ("", {"min_responsible_area": "none"}, ["GUA", ""]),
    ],
)
def test_a_change_leaves_the_other_operators_direction_alone(filed, change, areas):
    case = replace(border_day(), limits=schemas.LIMITS.frame([("GUAELS", 7, -9, 9, "GUA", False, "", filed)]))
    changes = [{"constraint": "GUAELS", "first_period": 7, "last_period": 7} | change]
    (limit,) = Variation(limits=changes).applied_to(case).limits.to_dict("records")
    assert [responsibility(limit, direction).area for direction in DIRECTIONS] == areas


def wheeling_call(desk):  # noqa: F811
    """Honduras imports 50 MW at most. One bid takes 10 MW there, and another crosses it with 80."""
    call = desk.draft(price_group_limits=True)
    total = CAPACITIES.frame([(call.first_month, "IMP_TOT_HON", -500_000, 50_000)])
    sources.give(call, CAPACITIES, pd.concat([call.given(CAPACITIES), total]), desk.cast.eor)
    calls.announce(call, desk.cast.eor)
    desk.bid(call, desk.cast.agent, 80, 1000, "ELS", "NIC")
    desk.bid(call, desk.cast.buyer, 10, 5000, "ELS", "HON")
    return call


def test_a_published_auction_runs_with_its_group_limits_as_printed(desk, cast, client_of):  # noqa: F811
    call, client = wheeling_call(desk), client_of(cast.crie)
    route, page = f"{API}auctions/{call.code}/", f"/what-if/auctions/{call.code}/"
    assert client.post(route).status_code == 404, "Sealed bids are not cleared for anybody."
    desk.publish(call)
    assert "<progress" in client.post("/what-if/auctions/", {"call": call.code}, follow=True).text
    assert client.post(route).json()["state"] == "waiting"
    run_waiting()
    # Officially nothing binds. As printed the crossing bid gets the last 40 MW, and sets 1,000 USD a MW for all 50.
    told = client_of(cast.agent).get(route).json()
    figures = [told[name] for name in ("before_mw", "after_mw", "before_usd", "after_usd")]
    assert figures == ["90.000", "50.000", "0.00", "50000.00"]
    assert [(row["after_mw"], row["limited_by"]) for row in told["changes"]] == [
        ("40.000", "IMP_TOT_HON"),
        ("10.000", ""),
    ]
    assert "50,000.00" in client.get(page).text
    results = zipfile.ZipFile(io.BytesIO(client.get(f"{route}results.zip").content))
    assert b'"group_limits_as_printed": true' in results.read("run.json")
    assert client.get(f"{page}files/comparison.xlsx").content.startswith(b"PK")
