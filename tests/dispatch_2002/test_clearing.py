import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from auctions.dispatch_2002.calc.chain import LINKS, NODES, SUBSTATIONS
from auctions.dispatch_2002.calc.clearing import bid_of, clear
from auctions.dispatch_2002.calc.costs import steps_by_period
from auctions.dispatch_2002.calc.proof import prove
from portal.problems import RunFailed
from tests.dispatch_2002.cases import case_of, solved

CHAIN_CENTS = [35, 11, 100, 59, 30, 16, 21, 100, 34, 28, 100, 13, 8]


def test_the_network_has_14_nodes_and_13_links_of_which_3_are_countries():
    assert (len(NODES), len(SUBSTATIONS), len(LINKS)) == (14, 9, 13)
    assert [link.area for link in LINKS if link.is_national] == ["ELS", "NIC", "CRI"]


def test_guatemala_to_panama_pays_every_toll_and_three_cvts():
    accepted, prices, result = solved([("injection", "GES", 80, 4000), ("withdrawal", "PRO", 50, 9000)])
    assert accepted == [50, 50]
    assert (prices["GES"], prices["FESGU"], prices["AHU"], prices["PRO"]) == (4000, 4035, 4046, 4000 + 255 + 300)
    assert result.awards["amount_cents"].tolist() == [-200_000, 227_750]
    assert result.flows["income_cents"].sum() == result.flows["cost_cents"].sum() == 27_750
    assert result.welfare_cents == 50 * (9000 - 4555)


def test_an_injection_written_negative_as_in_the_annex_is_the_same_bid():
    accepted, prices, _ = solved([("injection", "GES", 80, -4000), ("withdrawal", "AHU", 50, 4040)])
    assert (accepted, prices["GES"]) == ([0, 0], 4000)


def test_a_cvt_curve_stops_trade_at_the_step_that_costs_more_than_it_gains():
    bids = [("injection", "AHU", 80, 4000), ("withdrawal", "15S", 80, 4250)]
    accepted, prices, result = solved(bids, ELS=[(20, -50), (40, 200), (60, 300)])
    assert (accepted, prices["AHU"], prices["15S"]) == ([40, 40], 4000, 4250)
    assert result.flows["cost_cents"].sum() == 20 * 0 + 20 * 200


def test_a_full_tie_separates_the_prices():
    bids = [("injection", "GES", 80, 4000), ("withdrawal", "AHU", 80, 7000)]
    accepted, prices, result = solved(bids, links=[("GES-FESGU", 30_000)])
    assert (accepted, prices["GES"], prices["FESGU"], prices["AHU"]) == ([30, 30], 4000, 6989, 7000)
    assert result.flows.loc[result.flows["at_limit"], "link"].tolist() == ["GES-FESGU"]


def test_a_tie_costs_its_toll_plus_marginal_losses():
    # 52 MW lie in the step from 50 to 55: 2 × 0.02 × 52.5 ÷ 100 × 60.00 = 1.26, beside the toll of 0.35.
    bids = [("injection", "GES", 80, 4000), ("withdrawal", "AHU", 52, 9000)]
    _, prices, _ = solved(bids, links=[("GES-FESGU", None, None, 0.02)], loss_price=6000)
    assert prices["FESGU"] == 4000 + 35 + 126


def test_wheeling_and_energy_compete_for_a_country_on_equal_terms():
    bids = [("injection", "AHU", 80, 4000), ("withdrawal", "15S", 80, 5000), ("transmission", "AHU>15S", 70, 1200)]
    accepted, _, result = solved(bids)
    assert accepted == [30, 30, 70]
    assert result.awards.iloc[2][["price_cents", "amount_cents"]].tolist() == [1000, 70_000]


def test_wheeling_against_the_flow_is_paid():
    bids = [("injection", "AHU", 200, 4000), ("withdrawal", "15S", 200, 5000), ("transmission", "15S>AHU", 10, 0)]
    accepted, _, result = solved(bids)
    assert (accepted, result.awards["amount_cents"].iloc[2]) == ([110, 110, 10], -10_000)


def test_equal_bids_share_pro_rata():
    bids = [("injection", "GES", 30, 4000), ("injection", "GES", 10, 4000), ("withdrawal", "GES", 20, 5000)]
    assert solved(bids)[0] == [15, 5, 20]


def test_demand_at_the_edge_of_a_block_pays_the_cost_of_one_more():
    bids = [("injection", "GES", 30, 4000), ("injection", "GES", 30, 4500), ("withdrawal", "GES", 30, 5000)]
    assert solved(bids)[1]["GES"] == 4500


def test_beyond_a_closed_link_there_is_no_price():
    _, prices, _ = solved([("injection", "GES", 30, 4000)], links=[("RCL-FPACR", 0, 0)])
    assert prices[prices.isna()].index.tolist() == ["FPACR", "PRO"]


def test_wheeling_alone_is_priced_by_differences_and_says_so():
    accepted, _, result = solved([("transmission", "GES>AHU", 10, 100)])
    assert (accepted, result.awards["amount_cents"].tolist()) == ([10], [460])
    assert "differences from it" in result.warnings[-1].en


@pytest.mark.parametrize(
    ("forged", "check"),
    [
        ({"accepted": [40, 40], "flows": [40_000] * 2 + [0] * 11}, "balances"),
        ({"accepted": [40_000, 40_000], "flows": [40_000] * 2 + [0] * 11}, "worth more"),
        ({"accepted": [60_000, 60_000], "flows": [60_000] * 2 + [0] * 11}, "within its bid"),
        ({"prices": [4000] * 14}, "worth more"),
    ],
)
def test_the_proof_rejects_a_wrong_result(forged, check):
    bids = [bid_of("injection", "GES", "", 4000, 80_000), bid_of("withdrawal", "AHU", "", 9000, 50_000)]
    steps = steps_by_period(case_of([("injection", "GES", 1, 1)]))[0]
    with pytest.raises(RunFailed, match=check):
        prove(0, bids, steps, clear(bids, steps)._replace(**forged))


def independent_welfare(bids, limits, extra_at=None):
    """The same dispatch, written from the annex with one variable for each direction of each link."""
    columns, values, sizes = [], [], []
    for side, nodes, mw, cents in bids:
        first, _, second = nodes.partition(">")
        columns.append({first: -1 if side == "withdrawal" else 1} | ({second: -1} if second else {}))
        values.append(-cents if side == "injection" else cents)
        sizes.append(mw)
    for k, cents in enumerate(CHAIN_CENTS):
        for sign in (1, -1):
            columns.append({NODES[k]: -sign, NODES[k + 1]: sign})
            values.append(-cents)
            sizes.append(limits[k])
    matrix = pd.DataFrame(columns, columns=NODES).fillna(0).to_numpy().T
    demand = [0.01 * (node == extra_at) for node in NODES]
    found = linprog(-np.array(values), A_eq=matrix, b_eq=demand, bounds=[(0, size) for size in sizes])
    return -found.fun if found.success else None


@pytest.mark.parametrize("seed", range(25))
def test_random_bids_match_an_independent_programme_in_welfare_and_price(seed):
    random = np.random.default_rng(seed)
    limits, bids = (random.integers(0, 9, 13) * 10).tolist(), []
    for side in random.choice(["injection", "withdrawal", "transmission"], random.integers(1, 16)):
        ends = random.choice(SUBSTATIONS, 2 if side == "transmission" else 1, replace=False)
        bids.append((str(side), ">".join(ends), int(random.integers(0, 6)) * 10, int(random.integers(0, 9)) * 500))
    links = [(link.name, mw * 1000, mw * 1000) for link, mw in zip(LINKS, limits, strict=True)]
    _, prices, result = solved(bids, links=links)
    welfare, node = independent_welfare(bids, limits), NODES[seed % 14]
    assert result.welfare_cents == pytest.approx(welfare)
    if (with_more := independent_welfare(bids, limits, node)) is not None:
        assert prices[node] == pytest.approx((welfare - with_more) / 0.01, abs=0.01)
