import random
from datetime import date
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from django.utils import translation

from portal.web.charts import ACCENT, AREA_COLOURS
from reports.dashboards import figures, findings
from reports.dashboards.calc import money, ribbons
from reports.dashboards.calc.right_costs import RightTerm, costs
from reports.dashboards.map_layout import SHADES
from reports.summaries.calc.digest import trade
from reports.widgets import columns
from reports.widgets.calc.comparisons import change
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
DICHROMATS = {
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritanopia": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
}


def as_seen(colour, matrix):
    """A colour in CIELAB, as a dichromat sees it."""
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.clip(matrix @ np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92), 0, 1)
    xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]] @ linear
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("matrix", DICHROMATS.values(), ids=DICHROMATS)
def test_the_colour_blind_can_tell_the_colours_apart(matrix):
    for palette in (AREA_COLOURS.values(), (ACCENT, figures.SECOND, figures.THIRD)):
        assert min(np.linalg.norm(as_seen(a, matrix) - as_seen(b, matrix)) for a, b in combinations(palette, 2)) > 15
    assert all(as_seen(cheap, matrix)[0] - as_seen(dear, matrix)[0] > 6 for cheap, dear in pairwise(SHADES))


@pytest.mark.parametrize(
    ("amounts", "trend", "words"),
    [
        ((150, 30, 100, 30), "up", "50 % more than the period before"),
        ((100, 10, 400, 20), "down", "50 % less per published day than the period before"),
        ((100, 10, 200, 20), "", "The same per published day as the period before"),
        ((1001, 7, 1000, 7), "up", "<1 % more than the period before"),
        ((100, 7, 0, 7), "up", "Before: 0.00 USD in 7 d"),
        ((-100, 7, 250, 7), "down", "Before: 2.50 USD in 7 d"),
        ((100, 7, 0, 0), "", "No earlier period to compare with"),
    ],
)
def test_a_change_says_what_it_compares(amounts, trend, words):
    found = change(*amounts)
    assert (found.trend, " ".join(found.words.en.split())) == (trend, words)


def test_whole_months_are_compared_with_whole_months():
    assert Span(date(2021, 3, 1), date(2021, 3, 31)).before == Span(date(2021, 2, 1), date(2021, 2, 28))
    assert Span(date(2021, 3, 2), date(2021, 3, 4)).before == Span(date(2021, 2, 27), date(2021, 3, 1))


@pytest.mark.parametrize(
    ("cents", "words"),
    [
        ([300, 100], "A comes first, with 3.00 USD (75 % of the total)."),
        ([300, -100], "A comes first, with 3.00 USD."),
        ([100, 100], "A and B come first, with 1.00 USD each."),
        ([0, 100], "Amount: 1.00 USD, all of it under B."),
        ([0, 0], "Amount: none in this selection."),
    ],
)
def test_a_finding_makes_up_no_leader(cents, words):
    table = Listing("t", None, (), pd.DataFrame({"name": ["A", "B"], "amount_cents": cents}))
    with translation.override("en"):
        assert " ".join(findings.leader(table, columns.AMOUNT, lambda row: row["name"]).split()) == words


def test_each_pool_balances_whatever_the_signs_and_every_ribbon_fits():
    chance = random.Random(1)

    def amounts(*concepts):
        return {c: chance.choice([0, 1, -1]) * chance.randrange(10 ** chance.randrange(1, 10)) for c in concepts}

    for _ in range(200):
        received = amounts("NET_CVT", "AUCTION_REVENUE", "REFUND", "REFUND_ROUNDING", "RESOLUTION")
        flows = money.flows(amounts("TPNC", "CMORC", "RC"), received)
        for pool in money.POOLS:
            assert sum(f.cents for f in flows if f.target == pool) == sum(f.cents for f in flows if f.source == pool)
        assert sum(f.cents * ((f.item == "kept") - (f.item == "drawn")) for f in flows) == sum(received.values())
        diagram = ribbons.lay_out(flows)
        for ribbon in diagram.ribbons:
            assert ribbon.left < ribbon.right
            assert 0 < min(ribbon[3:5]) <= max(ribbon[3:5]) + ribbon.thickness <= diagram.height


def test_a_right_that_changes_hands_costs_each_holder_its_own_published_days():
    terms = [
        RightTerm("R", "A", date(2021, 1, 1), date(2021, 1, 10), 3100),
        RightTerm("R", "B", date(2021, 1, 11), None, 2800),
    ]
    days = [date(2021, 1, 9), date(2021, 1, 10), date(2021, 1, 11), date(2021, 2, 1)]
    january, february = date(2021, 1, 1), date(2021, 2, 1)
    assert costs(terms, days) == {("R", "A"): {january: 200}, ("R", "B"): {january: 90, february: 100}}


def test_energy_that_crosses_a_country_is_not_its_trade():
    flows = [(0, "HONNIC", 35, 5), (0, "NICCRI", 20, 0), (1, "HONNIC", -8, 0), (0, "IMP_TOT_NIC", 15, 5)]
    rows = trade(pd.DataFrame(flows, columns=["period", "constraint", "flow_kw", "national_flow_kw"]))
    assert rows.to_numpy().tolist()[2:] == [["HON", 8, 30], ["NIC", 10, 8], ["CRI", 20, 0], ["PAN", 0, 0]]
