from dataclasses import replace

import clarabel
import numpy as np
import pytest
from scipy import sparse

from auctions.rights.calc.case import rows_of
from auctions.rights.calc.run import run_auction
from portal.market import BORDERS, TOTALS
from tests.rights.calc.situations import cleared, random_auction
from tests.sweeps import tries


def assert_nobody_pays_more_than_they_bid(case, result):
    bids = {bid.bid: bid for bid in rows_of(case.bids)}
    for award in rows_of(result.cleared.allocations):
        bid = bids[award.bid]
        assert 0 <= award.kw <= bid.kw
        if bid.kind == "sale":
            assert -award.payment_cents * bid.kw >= bid.amount_cents * award.kw
        else:
            assert 0 <= award.payment_cents * bid.kw <= bid.amount_cents * award.kw


@pytest.mark.parametrize("seed", range(tries(36, 200)))
def test_auctions_with_losses_converge_are_feasible_and_lose_r_f_squared(seed):
    case = random_auction(seed, extras=seed % 3 > 0)
    result = cleared(case)
    resistance = {f"{r.from_node}-{r.to_node}-{r.circuit}": r.r_pu for r in rows_of(case.lines)}
    lines = rows_of(result.cleared.flows)
    true_losses = [resistance[line.line] * (line.flow_kw / 1000) ** 2 / 100 for line in lines]
    assert [line.loss_mw for line in lines] == pytest.approx(true_losses, abs=0.001)
    assert sum(line.loss_mw for line in lines) == pytest.approx(sum(true_losses), abs=0.001)
    assert result.cleared.last_step_mw <= 0.001 < result.cleared.first_step_mw
    assert_nobody_pays_more_than_they_bid(case, result)


@pytest.mark.parametrize("seed", range(tries(12, 30)))
def test_lossless_auctions_are_feasible_and_nobody_overpays(seed):
    case = random_auction(seed, lossy=False)
    assert_nobody_pays_more_than_they_bid(case, cleared(case))


@pytest.mark.parametrize("lossy", [False, True])
def test_the_order_of_rows_changes_no_byte(lossy):
    case = random_auction(7, lossy)
    names = ("nodes", "lines", "bids", "existing_rights", "capacities", "area_limits")
    shuffled = replace(case, **{name: getattr(case, name).sample(frac=1, random_state=1) for name in names})
    assert run_auction(shuffled, {}) == run_auction(case, {})


def conic_optimum(case):
    """The same auction as a cone programme in awards, loss supplies, angles and losses, solved by Clarabel.

    Also whether its losses came out as r·F²: the cones allow more, which is then no real auction.
    """
    nodes, lines, bids = rows_of(case.nodes), rows_of(case.lines), rows_of(case.bids)
    at, area = {n.node: np.eye(len(nodes))[k] for k, n in enumerate(nodes)}, {n.node: n.area for n in nodes}
    award, supply, angle, loss = np.split(
        np.eye(2 * len(bids) + len(nodes) + len(lines)), np.cumsum([len(bids), len(bids), len(nodes)])
    )
    incidence = np.array([at[line.from_node] - at[line.to_node] for line in lines])
    by_angle = incidence / np.array([[line.x_pu] for line in lines])
    source, sink = (np.array([at[getattr(b, end)] for b in bids]).T for end in ("injection_node", "withdrawal_node"))
    flow, per_mw = by_angle @ angle, by_angle @ np.linalg.pinv(incidence.T @ by_angle) @ (source - sink)
    limits = [(np.eye(len(lines))[k], line.limit_kw, line.limit_kw) for k, line in enumerate(lines)]
    ends = [(area[line.from_node], area[line.to_node]) for line in lines]
    for row in rows_of(case.capacities):
        if pair := BORDERS.get(row.constraint):
            members = np.array([(end == pair) - (end == pair[::-1]) for end in ends])
        else:
            members = np.array([(b == TOTALS[row.constraint]) - (a == TOTALS[row.constraint]) for a, b in ends])
        limits.append((-members if row.constraint.startswith("EXP") else members, -row.min_kw, row.max_kw))
    rows = [(-award[k], 0) for k in range(len(bids))] + [(award[k], b.kw / 1000) for k, b in enumerate(bids)]
    rows += [(row, 0) for row in (*-supply, *(supply - case.terms.loss_factor * award))]
    for members, low, high in limits:
        for weights, room in ((members, high), (-members, low)) if isinstance(high, int) else ():
            rows += [(weights @ flow, room / 1000), ((weights @ per_mw).clip(min=0) @ award, room / 1000)]
    balance = (source - sink) @ award + source @ supply - incidence.T @ flow - abs(incidence.T) @ loss / 2
    root = np.sqrt([line.r_pu / 100 for line in lines]) * bool(case.terms.loss_factor)
    zeros = [*balance, angle[0], *loss[root == 0]]
    cones = [row for k in np.flatnonzero(root) for row in ((-loss[k], 1), (-loss[k], -1), (-2 * root[k] * flow[k], 0))]
    matrix, bound = zip(*[(row, 0) for row in zeros], *rows, *cones, strict=True)
    value = np.array([10 * b.amount_cents / b.kw for b in bids]) @ (award - supply)
    kinds = [clarabel.ZeroConeT(len(zeros)), clarabel.NonnegativeConeT(len(rows))]
    kinds += [clarabel.SecondOrderConeT(3)] * (len(cones) // 3)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    problem = sparse.csc_matrix((len(value), len(value))), -value / 1000, sparse.csc_matrix(np.array(matrix))
    point = np.array(clarabel.DefaultSolver(*problem, np.array(bound, dtype=float), kinds, settings).solve().x)
    return value @ point, np.allclose(loss @ point, (root * (flow @ point)) ** 2, atol=1e-3)


@pytest.mark.parametrize("lossy", [False, True])
def test_the_amount_collected_is_that_of_an_independent_solver(lossy):
    compared, seeds = 0, range(12)
    for seed in seeds:
        case = random_auction(seed, lossy, extras=False)
        case = replace(case, existing_rights=case.existing_rights[:0])
        best, is_real = conic_optimum(case)
        if is_real:
            won = cleared(case).cleared.allocations.merge(case.bids, on="bid", suffixes=("", "_bid"))
            price = 10 * won["amount_cents"] / won["kw_bid"]
            truncation = 0.001 * price[won["kw"] < won["kw_bid"]].sum() + 1
            assert price @ (won["kw"] / 1000 - won["loss_mw"]) == pytest.approx(best, abs=truncation), seed
            compared += 1
    assert compared >= len(seeds) // 2
