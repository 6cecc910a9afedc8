"""A period whose figures do not hold fails the run, and says why."""

from dataclasses import replace

import numpy as np
import pytest

from auctions.predispatch.calc import run
from auctions.predispatch.calc.optimum.pricing import Prices
from portal.problems import RunFailed
from tests.predispatch.situations import Cleared, buy, limit, line, sell

CASE = [line("A", "B", 60), line("A", "B", circuit="2"), sell("G", "A", 200, 40), buy("D", "B", 100, 90)]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda d: {"awarded_kw": np.add(d.awarded_kw, [0, 5])}, "node A is out of balance by 0.005 MW"),
        (lambda d: {"flows": np.add(d.flows, [1, -1])}, "A-B-1 is 1.000 MW away from the DC power flow"),
        (lambda d: {"grid": replace(d.grid, upper=d.grid.upper - 12)}, "A-B-1 is exceeded by 2.000 MW"),
        (lambda d: {"prices": replace(d.prices, nodal=d.prices.nodal + 3)}, "margin at the nodal prices is 3.00"),
    ],
)
def test_a_spoilt_period_is_not_published(monkeypatch, spoil, reason):
    clear = run.clear_period
    monkeypatch.setattr(run, "clear_period", lambda *period: replace(sound := clear(*period), **spoil(sound)))
    with pytest.raises(RunFailed, match=reason):
        Cleared(CASE)


def test_a_price_that_rests_on_no_block_is_not_published(monkeypatch):
    # Nobody offers or bids in El Salvador, so no award contradicts any price there.
    spoilt = Prices(np.array([9040.0, 40]), np.array([9000.0, 0]), np.eye(13)[1] * 9000)
    clear = run.clear_period
    monkeypatch.setattr(run, "clear_period", lambda *period: replace(clear(*period), prices=spoilt))
    with pytest.raises(RunFailed, match=r"GUAELS moves a price by 9000\.00 USD/MWh, which no offer explains"):
        Cleared(line("GUA", "ELS"), limit("GUAELS", 0, 0), sell("G", "GUA", 200, 40), buy("D", "GUA", 100, 90))
