"""Ties are settled by rule: neither codes, nor the order of rows, nor the processor choose among equal answers."""

import json
import os
import platform
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from auctions.face import Face
from auctions.rights.calc.minimums import borrow_from_neighbours
from auctions.rights.calc.rounding import down_to_whole, to_places
from auctions.rights.calc.run import run_auction
from portal.tables.day import LINES, NODES
from tests.catalogs import ROOT
from tests.rights.calc.situations import JANUARY, awards, bid, chain, cleared
from tests.rights.calc.tied import figures, renamed, tied_auction

SEEDS = (1, 2, 5, 7, 16, 17, 19, 83, 85, 181, 221, 247, 275, 315, 411, 421, 651, 695, 733, 1133, 1783, 2163, 3207, 4565)
"""Between them: limits in series, halves of a kW, lossless loops, bids of nothing, local optima, and losses that cost
nothing or earn."""
BORDER = {"HONNIC": (-100, 100)}


def shadow_prices(case):
    rows = cleared(case).cleared.constraints
    return {(row.constraint, row.test): row.shadow_price for row in rows.itertuples() if row.shadow_price}


@pytest.fixture(scope="module")
def expected():
    return {seed: figures(tied_auction(seed)) for seed in SEEDS}


@pytest.mark.parametrize("seed", SEEDS)
def test_new_codes_and_another_order_of_rows_move_nothing(seed, expected):
    assert figures(*renamed(tied_auction(seed), seed)) == expected[seed]


def test_an_older_processor_gives_the_same_figures(tmp_path, expected):
    on_x86 = platform.machine().lower() in ("x86_64", "amd64")
    older = {"OPENBLAS_CORETYPE": "Nehalem" if on_x86 else "ARMV8"}
    command = [sys.executable, "-m", "tests.rights.calc.tied", "--out", str(tmp_path / "theirs.json"), *map(str, SEEDS)]
    subprocess.run(command, cwd=ROOT, env=os.environ | older, check=True)
    assert json.loads((tmp_path / "theirs.json").read_text()) == {str(seed): of for seed, of in expected.items()}


def test_lines_in_series_share_the_price_and_each_bid_pays_for_those_that_it_crosses():
    # Both lines are full. LONG is at the margin, so their prices add up to 600; any split up to 500 each would do.
    bids = [bid("LONG", "GUA", "HON", 100, 600), bid("N", "GUA", "ELS", 40, 500), bid("S", "ELS", "HON", 40, 500)]
    case = chain(bids, line_mw=100)
    assert shadow_prices(case) == {("GUA-ELS-1", "net"): 300, ("ELS-HON-1", "net"): 300}
    assert awards(case) == {"LONG": (60, 60 * 600), "N": (40, 40 * 300), "S": (40, 40 * 300)}


def test_a_border_takes_the_price_before_a_total_or_a_line_that_binds_with_it():
    case = chain([bid("A", "CRI", "PAN", 150, 900)], {"CRIPAN": (-100, 100), "IMP_TOT_PAN": (-100, 100)}, line_mw=100)
    assert shadow_prices(case) == {("CRIPAN", "net"): 900}


def test_with_losses_equal_bids_share_the_room_and_the_losses_pro_rata():
    # 99 MW arrive and 2 MW are lost, on the one line with resistance. A asks for a third of the 150 MW.
    case = chain([bid("A", "GUA", "NIC", 50, 900), bid("B", "HON", "PAN", 100, 900)], BORDER, loss_factor=0.1)
    case = replace(case, lines=case.lines.assign(r_pu=[0, 0, 0.02, 0, 0]))
    rows = cleared(case).cleared.allocations
    assert (rows["kw"].tolist(), rows["loss_mw"].tolist()) == ([33_000, 66_000], [0.666667, 1.333333])


def test_where_losses_cost_nothing_equal_bids_are_awarded_so_as_to_lose_least():
    # The sale frees the old right's supply of losses. Two spurs, with r of 1 and 3, share the border 3 to 1.
    bids = [bid("NEAR", "H1", "NIC", 100, 900), bid("FAR", "H2", "NIC", 100, 900)]
    bids.append(bid("BACK", "PAN", "CRI", 200, 900))
    case = chain(bids, existing=[("OLD", "CRI", "PAN", 200)], loss_factor=0.1)
    spurs = [("H1", "HON", "1", 0.001, 0.1, None), ("H2", "HON", "1", 0.003, 0.1, None)]
    lines = [*case.lines.assign(r_pu=[0, 0, 0, 0, 0.02]).itertuples(index=False, name=None), *spurs]
    lines[2] = ("HON", "NIC", "1", 0.0, 0.1, 100_000)
    nodes = [*case.nodes.itertuples(index=False, name=None), ("H1", "", "HON"), ("H2", "", "HON")]
    won = awards(replace(case, nodes=NODES.frame(nodes), lines=LINES.frame(lines)))
    assert (won["NEAR"][0], won["FAR"][0]) == pytest.approx((75, 25), abs=0.05)


def test_equal_bids_that_trade_one_lines_losses_for_anothers_are_served_evenly():
    # B3 and B9 bid the same for 50 MW each. Settled by the solver's path, one got 16.1 MW and the other 21.7.
    won = awards(tied_auction(315))
    assert min(won["B3"][0], won["B9"][0]) > 21.7


def test_an_auction_on_which_the_dual_simplex_stalls_is_priced_by_another_method():
    assert len(cleared(tied_auction(1149)).cleared.constraints)


def test_losses_that_cost_next_to_nothing_still_settle():
    assert cleared(tied_auction(83)).cleared.last_step_mw <= 0.001


@pytest.mark.parametrize("start", [(1.0, 0, 0), (0, 1.0, 0), (0.5, 0, 0.5)])
def test_a_face_ends_on_one_point_from_any_start(start):
    # The three add up to 1, and the last may be no more than 0.5: sizes of 1, 1 and 4 would give it 2/3.
    point = np.array(start, dtype=float)
    face = Face(point, np.zeros(3), np.ones(3), np.array([[0, 0, 1.0]]), 0.5 - point[2:])
    face.hold(np.ones((1, 3)))
    face.level(np.ones(3, dtype=bool), np.array([1.0, 1, 4]))
    assert face.point == pytest.approx([0.25, 0.25, 0.5])


@pytest.mark.parametrize("noise", [-1e-9, 0, 1e-9])
def test_a_figure_on_an_edge_is_rounded_one_way(noise):
    assert to_places([16.6665 + noise, -16.6665 + noise], 3).tolist() == [16.667, -16.667]
    assert down_to_whole(np.array([50_000, 49_999.999]) + 1000 * noise).tolist() == [50_000, 49_999]


@pytest.mark.parametrize("prices", [{"A": 70, "Z": 50}, {"A": 50, "Z": 70}])
def test_of_two_neighbours_equally_near_a_node_borrows_the_lower_price(prices):
    lines = LINES.frame([("A", "M", "1", 0.0, 0.1, None), ("M", "Z", "1", 0.0, 0.1, None)])
    assert borrow_from_neighbours({JANUARY: prices}, lines)[JANUARY]["M"] == 50


def test_a_shadow_price_far_beyond_every_bid_is_a_warning():
    def warnings(seed):
        record = json.loads(run_auction(tied_auction(seed), {})["run.json"])
        return [warning["en"] for warning in record["warnings"] if "shadow price" in warning["en"]]

    (warning,) = warnings(2009)
    assert warning.startswith("2021-01: the shadow price of HONNIC, ") and "over 20 times the highest bid" in warning
    assert warnings(1) == []
