import json

import pytest

from portal.cli import main


@pytest.fixture
def case(tmp_path):
    assert main(["sample", "--rules", "rtmer-2002", "--date", "2002-09-04", "--out", str(tmp_path / "case")]) == 0
    return tmp_path / "case"


def run(case, name="out", command="day"):
    return main([command, str(case), "--out", str(case.parent / name)])


def test_the_sample_runs_and_row_order_changes_nothing(case):
    assert run(case) == 0
    record = json.loads((case.parent / "out/run.json").read_text())
    assert (record["rules"], record["checks"][-1]) == ("rtmer-2002", "optimal_at_prices")
    assert len((case.parent / "out/prices.csv").read_text().splitlines()) == 1 + 24 * 14
    for name in ("bids.csv", "cvt_curves.csv", "links.csv"):
        header, *rows = (case / name).read_text().splitlines()
        (case / name).write_text("\n".join([header, *reversed(rows)]))
    assert run(case, "again") == 0
    assert json.loads((case.parent / "again/run.json").read_text())["results"] == record["results"]


@pytest.mark.parametrize(
    ("name", "row", "message"),
    [
        ("bids.csv", "0,X,A,injection,FESGU,,5,40", "bids.csv, row 914, column node"),
        ("bids.csv", "0,X,A,transmission,GES,,5,40", "row 914, column to_node: Wheeling needs two"),
        ("bids.csv", "0,X,A,withdrawal,GES,,5,-40", "row 914, column price: Only an injection"),
        ("cvt_curves.csv", "2002-09-02,ELS,0,5,southward,80,0.10", "row 74, column price: The CVT falls"),
        ("cvt_curves.csv", "2002-09-02,ELS,5,6,southward,60,9", "row 74, column up_to_mw: Two steps"),
        ("cvt_curves.csv", "2002-09-03,ELS,0,5,southward,80,9", "row 74, column week: The week does not start"),
        ("links.csv", "AHU-15S,,,0.01", "row 12, column r_pu: A country's losses"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(case, capsys, name, row, message):
    (case / name).write_text((case / name).read_text() + row + "\n")
    assert run(case) == 2
    assert message in capsys.readouterr().err
    assert not (case.parent / "out").exists()


def test_last_weeks_curves_do_not_serve_this_week(case, capsys):
    (case / "case.toml").write_text('date = 2002-09-09\nrules = "RTMER-2002"\n')
    assert run(case) == 2
    message = capsys.readouterr().err
    assert "El Salvador has no southward curve" in message and "losses have no price" in message


@pytest.mark.parametrize(("command", "message"), [("day", "not the offers and network"), ("reduce", "on 14 nodes")])
def test_an_ordinary_day_that_names_the_2002_rules_is_told_why_not(tmp_path, capsys, command, message):
    main(["sample", "--out", str(tmp_path / "case")])
    (tmp_path / "case/case.toml").write_text('date = 2021-01-15\nrules = "rtmer-2002"\n')
    assert run(tmp_path / "case", command=command) == 2
    assert message in capsys.readouterr().err
