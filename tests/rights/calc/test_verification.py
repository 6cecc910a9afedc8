import subprocess
import sys
from dataclasses import replace

import pytest

from auctions.rights.calc.inputs import AREA_LIMITS
from auctions.rights.calc.results import ALLOCATIONS
from auctions.rights.calc.run import PreparedAuction
from tests.rights.calc.situations import JANUARY, bid, chain, kw

BIDS = [bid("IN", "GUA", "ELS", 161.43, 900), bid("OUT", "ELS", "HON", 100, 900)]
CASE = chain(BIDS, {"IMP_TOT_SAL": (-300, 235)}, [("OLD", "GUA", "ELS", 147)])


def verdict(case, *rows):
    allocations = ALLOCATIONS.frame((JANUARY, code, kw(mw), *rest) for code, mw, *rest in rows)
    return PreparedAuction(case).verifier.check(JANUARY, allocations)


def findings(case, *rows):
    return [finding.en for finding in verdict(case, *rows).findings]


def test_net_positive_and_negative_flows_are_reported():
    row = verdict(CASE, ("IN", 88, 0), ("OUT", 100, 0)).table.set_index("constraint").loc["IMP_TOT_SAL"]
    assert row[["net_kw", "positive_kw", "negative_kw", "status"]].tolist() == [135_000, 235_000, -100_000, "ok"]


@pytest.mark.parametrize(("mw", "excess"), [(161.43, "73.430"), (88.001, "0.001")])
def test_an_award_that_only_netting_would_fit_is_caught(mw, excess):
    assert findings(CASE, ("IN", mw, 0), ("OUT", 100, 0)) == [f"2021-01: IMP_TOT_SAL is exceeded by {excess} MW."]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("OUT", 101, 0), "outside the MW bid"),
        (("OUT", 10, 900_001), "above the bid"),
        (("OUT", 10, -1), "negative"),
        (("GHOST", 1, 0), "not admitted"),
        (("OUT", 10, 0, 0.5), "more for losses"),
    ],
)
def test_an_award_that_departs_from_its_bid_is_caught(row, fault):
    (finding,) = findings(CASE, row)
    assert fault in finding


def test_an_overloaded_line_and_an_areas_own_limit_are_caught():
    own = AREA_LIMITS.frame([(JANUARY, "HON", "NS", 60_000)])
    assert findings(replace(chain(BIDS, line_mw=70), area_limits=own), ("OUT", 75, 0)) == [
        "2021-01: IMPORT_NS_HON is exceeded by 15.000 MW.",
        "2021-01: ELS-HON-1 is exceeded by 5.000 MW.",
    ]


def test_losses_that_nobody_covers_are_caught():
    case = chain(BIDS, r_pu=0.02, loss_factor=0.1)
    assert findings(case, ("OUT", 99, 0, 2.0)) == []
    (finding,) = findings(case, ("OUT", 99, 0, 1.0))
    assert "LOSSES" in finding


def test_the_verifier_loads_nothing_of_the_optimiser():
    code = "import sys, auctions.rights.calc.verify.month; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "auctions.rights.calc.verify.powerflow" in loaded
    assert not [
        name for name in loaded if name.startswith(("auctions.networks", "auctions.rights.calc.clearing", "highspy"))
    ]
