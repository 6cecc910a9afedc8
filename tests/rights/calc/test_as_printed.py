"""Formula (4.1) tie by tie. Honduras may import 50 MW, and a right from El Salvador to Nicaragua only crosses it."""

from dataclasses import replace

import pytest

from auctions.rights.calc.folder import auction_case_files, read_auction_case
from auctions.rights.calc.run import PreparedAuction
from portal.rulesets import RULE_SETS
from portal.tables.day import LINES, NODES
from portal.tables.folder import write_folder
from tests.rights.calc.situations import JANUARY, awards, bid, chain, cleared

ACROSS, LOCAL = bid("across", "ELS", "NIC", 80, 100), bid("local", "ELS", "HON", 10, 500)
IMPORT = {"IMP_TOT_HON": (-500, 50)}


def won(case):
    return {code: mw for code, (mw, _) in awards(case).items()}


def as_printed(bids, capacities=IMPORT, **more):
    return chain(bids, capacities, group_limits_as_printed=True, **more)


def test_one_local_bid_makes_all_wheeling_count_as_import():
    assert won(chain([ACROSS, LOCAL], IMPORT)) == {"across": 80, "local": 10}
    assert won(as_printed([ACROSS, LOCAL])) == {"across": 40, "local": 10}


@pytest.mark.parametrize(("rules", "mw"), [("crie-50-2020", 80), ("crie-50-2020-first", 50)])
def test_the_amendment_drops_the_import_of_an_area_where_no_bid_withdraws(rules, mw):
    assert won(as_printed([ACROSS], rules=RULE_SETS[rules])) == {"across": mw}


def test_an_export_limit_counts_wheeling_only_if_a_bid_injects_there():
    export = {"IMP_TOT_HON": (-30, 500)}
    assert won(as_printed([ACROSS, LOCAL], export))["across"] == 80
    assert won(as_printed([ACROSS, bid("out", "HON", "NIC", 10, 500)], export))["across"] == 20


def test_existing_wheeling_takes_room_too():
    assert won(as_printed([LOCAL], existing=[("held", "ELS", "NIC", 46)])) == {"local": 4}


def test_a_loop_through_a_neighbour_counts_against_the_border():
    # Of a transfer inside Guatemala, a third goes out to El Salvador and back: 20 MW of border allow 60.
    case = as_printed([bid("inside", "A", "B", 90, 100)], {"GUAELS": (-500, 20)})
    nodes = NODES.frame([("A", "", "GUA"), ("B", "", "GUA"), ("S", "", "ELS")])
    lines = LINES.frame((a, b, "1", 0, 0.1) for a, b in ("AB", "AS", "SB"))
    assert won(replace(case, nodes=nodes, lines=lines)) == {"inside": 60}


def test_the_verification_follows_the_setting(tmp_path):
    write_folder(tmp_path, auction_case_files(as_printed([ACROSS, LOCAL])))
    by_default = cleared(chain([ACROSS, LOCAL], IMPORT)).cleared.allocations
    (finding,) = PreparedAuction(read_auction_case(tmp_path)).verifier.check(JANUARY, by_default).findings
    assert "IMP_TOT_HON is exceeded by 40.000 MW" in finding.en
