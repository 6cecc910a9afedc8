import subprocess
import sys
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import istmo
from istmo.frames import as_csv
from portal.cli import main
from portal.tables.day import OFFERS
from portal.tables.read import read_table
from tests.python_api.situations import BUYER, DAY, contents, saved, typed_day


@pytest.fixture(scope="module")
def plain():
    return istmo.day(typed_day(), date=DAY)


def tables(day):
    return {name: content for name, content in day.files.items() if name != "run.json"}


def places(*args, **options):
    with pytest.raises(istmo.BadInput) as refusal:
        istmo.day(*args, **options)
    return [(problem.file, problem.row, problem.column) for problem in refusal.value.problems]


def test_results_have_the_files_columns_and_units(plain):
    assert (plain.date, plain.rules, plain.periods) == (date(2021, 1, 15), "crie-50-2020", [8, 9, 10])
    assert plain.prices.query("node == '28161'")["price"].tolist() == [50, 80, 80]
    assert plain.flows["flow_mw"].tolist() == [100, 40, 75.5]
    assert plain.charges.query(f"agent == '{BUYER}'")["amount_usd"].tolist() == [5000, 8000, 8000]
    assert plain.prices["borrowed_from"].isna().all()
    for name, frame in plain.tables.items():
        assert ",".join(frame.columns).encode() == plain.files[f"{name}.csv"].partition(b"\n")[0]
    assert set(plain.tables) == set(istmo.Day.__annotations__) - {"toll_table", "periods"}
    with pytest.raises(AttributeError, match="prices"):
        _ = plain.price


def test_money_is_exact_on_request(plain):
    offers = plain.inputs["offers"].replace({"price": {80: 80.07}})
    day = plain.again(offers=offers)
    # 24.5 MW at 80.07 are 1,961.715 USD.
    assert Decimal("-1961.72") in set(day.table("charges", exact=True)["amount_usd"])
    assert -1961.72 in set(day.charges["amount_usd"])


def test_it_writes_what_the_command_writes(tmp_path, plain):
    case = saved(tmp_path / "case")
    assert main(["day", str(case), "--out", str(tmp_path / "command")]) == 0
    day = istmo.day(str(case))
    assert contents(day.write(str(tmp_path / "module"))) == contents(tmp_path / "command")
    assert tables(day) == tables(plain) == tables(istmo.day(day.inputs, settings=day.settings))


def test_rules_replace_the_folders_own_and_leave_it_as_it_is(tmp_path):
    case = saved(tmp_path / "case", f'fecha = {DAY}\nreglas = "crie-50-2020"\ncolour = "red"')
    (case / "notes.txt").write_text("Call Ana")
    before = contents(case)
    day = istmo.day(case, "crie-112-2018")
    assert day.rules == "crie-112-2018" and contents(case) == before
    assert all(any(name in warning for warning in day.warnings) for name in ("notes.txt", "colour"))
    assert places(case, "crie-1") == [("case.toml", None, "rules")]


def test_untidy_frames_give_the_same_day(plain):
    given = typed_day()
    offers = given["offers"].astype({"node": float, "side": "category", "period": "Int8"}).assign(contract=np.nan)
    untidy = {
        "Nodos": given["nodes"].assign(name=[None, pd.NA]).set_index("node"),
        "lines.csv": given["lines"].astype({"x_pu": "float32"}).set_index("circuit", drop=False),
        "limits": given["limits"].assign(max_mw=given["limits"]["max_mw"] + (0.1 + 0.2) - 0.3 + 1e-13, exempt=False),
        "offers": offers.iloc[:, ::-1].set_index(["period", "offer"]).assign(mine="x"),
        "guarantees": None,
        "outages": pd.DataFrame(),
        "weather": pd.DataFrame({"rain": [1]}),
    }
    day = istmo.day(untidy, date=pd.Timestamp(DAY))
    assert tables(day) == tables(plain)
    assert sorted(warning.partition(":")[0] for warning in day.unread) == ["offers.csv, column mine", "weather.csv"]
    assert day.warnings[:2] == day.unread


def test_a_float_is_never_taken_for_thousands_beside_decimal_commas():
    offers = typed_day()["offers"].assign(mw=1.234, price=[f"5{row},25" for row in range(9)])
    with pytest.raises(istmo.BadInput, match="decimal mark"):
        read_table(OFFERS, as_csv(offers), "offers.csv")


def test_awkward_text_survives_both_ways(plain):
    names = ["'=1+1", '="a", b']
    assert plain.again(nodes=plain.inputs["nodes"].assign(name=names)).inputs["nodes"]["name"].tolist() == names


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda day: {"limits": None, "limts": day["limits"]}, ("limts.csv", None, "")),
        (lambda day: {"lines": day["lines"].assign(limt_mw=10)}, ("lines.csv", 1, "limit_mw")),
        (lambda day: {"limits": day["limits"].assign(max_mw=[1, 1 / 3, 1])}, ("limits.csv", 3, "max_mw")),
        (lambda day: {"limits": day["limits"].assign(max_mw=[np.nan, 1, 1])}, ("limits.csv", 2, "max_mw")),
        (lambda day: {"limits": day["limits"].assign(max_mw=[1, 1, np.inf])}, ("limits.csv", 4, "max_mw")),
        (lambda day: {"limits": day["limits"].to_dict()}, ("limits", None, "")),
        (lambda day: {"LIMITS": day["limits"]}, ("limits", None, "")),
        (lambda day: {"a/limits": day["limits"]}, ("a/limits", None, "")),
    ],
)
def test_a_slip_in_a_frame_is_named(change, place):
    assert places(typed_day() | change(typed_day()), date=DAY) == [place]


def test_what_is_no_case_is_bad_input(tmp_path):
    assert places(typed_day()) == [("case.toml", None, "date")]
    assert places(typed_day(), date=DAY, settings={"shortfal_price": 9}) == [("case.toml", None, "shortfal_price")]
    for given in (tmp_path / "none", tmp_path / "none.zip", b"text", None, "", typed_day()["nodes"]):
        assert places(given) and places(given, "crie-50-2020")
    for function in (istmo.auction, istmo.verify, istmo.read_network):
        with pytest.raises(istmo.BadInput, match="There is no such"):
            function(tmp_path / "none")


def test_bad_input_has_the_words_of_the_command(tmp_path, capsys):
    case = saved(tmp_path / "case")
    (case / "nodes.csv").write_text("node,area\n1124,GUA\n28161,Mars\n")
    assert main(["day", str(case), "--out", str(tmp_path / "out")]) == 2
    with pytest.raises(istmo.BadInput, match="Mars") as refusal:
        istmo.day(case)
    assert capsys.readouterr().err == f"{refusal.value}\n"


def test_a_day_of_2002(tmp_path):
    case, out = tmp_path / "case", tmp_path / "out"
    assert main(["sample", "--rules", "rtmer-2002", "--out", str(case)]) == 0
    assert main(["day", str(case), "--out", str(out)]) == 0
    day = istmo.day(case)
    assert day.files == contents(out) and list(day.tables) == ["prices", "awards", "flows", "toll_table"]
    assert day.prices["node"].nunique() == 14 and tables(day.again()) == tables(day)


def test_the_import_is_light_and_nothing_loads_django(tmp_path):
    script = f"""
import sys, istmo
assert not {{"pandas", "numpy"}} & set(sys.modules)
from portal.cli import main
assert main(["day", {str(saved(tmp_path / "case"))!r}, "--out", {str(tmp_path / "out")!r}]) == 0
assert not {{"reports.bundles", "istmo.client", "auctions.rights.calc.run", "urllib.request"}} & set(sys.modules)
from istmo import *
assert callable(day) and callable(auction) and "django" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
