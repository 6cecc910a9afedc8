"""Hours on the regional network in which derated lines close a loop. Prices are checked by clearing again."""

import re
import shutil
from pathlib import Path

import pytest

import istmo

HOURS = Path(__file__).parent / "weak_loops"


def cleared(name, folder, extra_offer=""):
    case = shutil.copytree(HOURS / name, folder)
    for table in HOURS.glob("*.csv"):
        shutil.copy(table, case)
    with (case / "offers.csv").open("a", encoding="utf-8") as offers:
        offers.write(extra_offer)
    return istmo.day(case)


def test_lines_that_need_no_holding_are_released_and_the_loop_is_a_warning(tmp_path):
    day = cleared("closed_ties", tmp_path / "case")
    sent = day.commitments.set_index("contract")["declared_final_mw"]
    assert sent[["NF002", "NF003", "NF006"]].tolist() == [11.278, 7.959, 6.148]  # As declared.
    (warning,) = [text for text in map(str, day.warnings) if "loop" in text or "held" in text]
    assert "the limits on 4750-50000-1, 4800-50050-1" in warning and "at node 50000, 50002" in warning
    assert day.prices["price"].abs().max() < 2445
    first_kw = int(re.search(r"price of ([\d,]+) USD", warning)[1].replace(",", ""))
    assert first_kw > 2445


def test_a_price_with_no_upper_end_is_not_dragged_by_its_neighbours(tmp_path):
    day = cleared("negative_offers", tmp_path / "case")
    # With 1 kW more injected at 50900 its price has no range: that is the range's lower end.
    again = cleared("negative_offers", tmp_path / "again", "6,MORE,1,MORE,50900,injection,0.001,0,\n")
    price, lower_end = (run.prices.set_index("node")["price"]["50900"] for run in (day, again))
    assert price == pytest.approx(lower_end, rel=0.005)
    assert day.prices["price"].max() < 2445
    assert not [text for text in map(str, day.warnings) if "held" in text]


def test_a_weak_loop_behind_two_limits_carries_no_kw_of_a_cut_contract(tmp_path):
    # The contract's last 8 kW would set a price of -12,599 USD/MWh. No offer is above 200.
    day = cleared("limits_in_series", tmp_path / "case")
    assert 0 < day.commitments.set_index("contract")["declared_final_mw"]["NF007"] < 0.026
    assert day.prices["price"].abs().max() < 2445
