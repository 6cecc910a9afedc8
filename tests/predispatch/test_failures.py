"""A period that fails tries other routes, and one that no route clears does not lose the rest of the day."""

import json

import pytest

from auctions.predispatch.calc import clearing, failures, run
from auctions.predispatch.calc.optimum import search
from auctions.predispatch.calc.optimum.routes import ROUTES
from auctions.solver import NoOptimum
from portal.cli import main
from portal.tables.folder import day_case_files, write_folder
from portal.text import Text
from settlement.daily.calc.run import run_day
from tests.predispatch.situations import buy, case_of, line, non_firm, sell

OFFERS = [[sell("G", "A", 200, 48, period=k), buy("D", "B", 98, 500, period=k)] for k in (0, 7)]
CASE = case_of(line("A", "B", r=0.04), line("B", "C", 0), non_firm("N", "A", "C", 5), *OFFERS)


def failing(monkeypatch, routes):
    def clear(grid, *rest):
        if grid.period == 7 and rest[-1] in routes:
            raise NoOptimum([Text("The solver found no optimum: Unknown.", "Sin óptimo.")])
        return clearing.clear_period(grid, *rest)

    monkeypatch.setattr(run, "clear_period", clear)


@pytest.mark.parametrize("route", ROUTES[1:], ids=lambda route: route.name)
def test_each_route_gives_the_prices_worked_by_hand(monkeypatch, route):
    monkeypatch.setattr(failures, "ROUTES", (route,))
    day = run_day(CASE).predispatch
    assert day.prices.query("node != 'C'")["price_cents"].tolist() == [4800, 5200] * 2
    assert day.awards["kw"].tolist() == [98_000, 102_000] * 2


def test_the_record_names_the_route_that_a_period_took(monkeypatch):
    failing(monkeypatch, ROUTES[:2])
    record = json.loads(run_day(CASE).files({})["run.json"])
    assert record["retries"] == {"7": {"route": "rescaled", "tolerance_times": 1}}
    assert record["warnings"][0]["en"].startswith("Period 7 was cleared by another route (with prices rescaled)")


def test_the_record_says_when_a_tolerance_was_loosened(monkeypatch):
    error = search.Search._error
    monkeypatch.setattr(search.Search, "_error", lambda self: max(error(self), 5))
    record = json.loads(run_day(CASE).files({})["run.json"])
    assert record["retries"]["7"] == {"route": "usual", "tolerance_times": 10}
    assert "Period 7 converged only at 10 times the usual tolerance" in str(record["warnings"])


def test_when_every_route_fails_the_other_periods_are_kept_apart(monkeypatch, tmp_path, capsys):
    failing(monkeypatch, ROUTES)
    write_folder(tmp_path / "case", day_case_files(CASE))
    assert main(["day", str(tmp_path / "case"), "--out", str(tmp_path / "out"), "--lang", "en"]) == 1
    said = capsys.readouterr().err
    assert "Period 7 could not be cleared" in said and "limit of nearly zero on B-C-1. Enter such a line" in said
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["incomplete"]
    assert "0,B,52.00" in (kept := (tmp_path / "out/incomplete/prices.csv").read_text()) and "\n7," not in kept
