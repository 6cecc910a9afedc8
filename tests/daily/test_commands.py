import json
import shutil
from datetime import date
from hashlib import sha256

import pytest

from istmo import settle
from portal.cli import main
from portal.sample import invented_day
from portal.tables.folder import day_case_files, read_day_case, write_folder

COMMITMENTS = (
    "period,contract,required_initial_mw,declared_initial_mw,required_final_mw,declared_final_mw,"
    "injected_mw,withdrawn_mw\n"
)
GIVEN = {
    "case.toml": "date = 2021-01-15\n",
    "rights.csv": "right,holder,injection_node,withdrawal_node,mw,called_on,payment_usd\nDF,H,A,B,10,2020-11-03,0\n",
    "contracts.csv": "contract,type,seller,injection_node,buyer,withdrawal_node,right,charge_payer\n"
    "CF,CF,S,A,D,B,DF,buyer\n",
    "commitments.csv": COMMITMENTS + "0,CF,10,10,10,10,10,10\n1,CF,10,10,10,10,10,10\n",
    "prices.csv": "period,node,price\n0,A,40\n0,B,50\n",
}


def istmo(*arguments):
    return main([str(argument) for argument in arguments])


def settle_given(folder, changes):
    write_folder(folder / "case", {name: text.encode() for name, text in (GIVEN | changes).items()})
    return istmo("settle", folder / "case", "--out", folder / "out")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_only_periods_with_prices_are_settled_and_the_rest_are_named(tmp_path, capsys):
    assert settle_given(tmp_path, {}) == 0
    assert "0,D,CMORC,CF,buyer,10.000,100.00" in (tmp_path / "out/charges.csv").read_text()
    assert "Period 1 has no prices" in capsys.readouterr().err


def test_the_python_module_gives_what_the_commands_write(tmp_path):
    settle_given(tmp_path, {"notes.csv": "a\n1\n"})
    settled = settle(str(tmp_path / "case"), language="es")
    assert settled.files == contents(tmp_path / "out")
    assert settled.charges.set_index("concept").loc["CMORC", "amount_usd"] == 10 * (50 - 40)
    assert "notes.csv" in settled.warnings[0] and "El periodo 1 no tiene precios" in settled.warnings[1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"prices.csv": "period,node,price\n0,A,40\n"}, "prices.csv, column price: Node B has no price in period 0"),
        ({"commitments.csv": COMMITMENTS + "0,X,1,1,1,1,1,1\n"}, "commitments.csv, row 2, column contract"),
        ({"commitments.csv": COMMITMENTS + "0,CF,1,1,2,1,1,1\n"}, "row 2, column required_final_mw"),
        ({"awards.csv": "period,offer,block,mw\n0,O,1,5\n"}, "awards.csv, row 2, column offer"),
    ],
)
def test_results_that_do_not_fit_their_case_are_refused(tmp_path, capsys, changes, message):
    assert settle_given(tmp_path, changes) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_day_repeats_byte_for_byte_and_settles_the_same_from_its_own_results(tmp_path):
    case = tmp_path / "case"
    write_folder(case, day_case_files(invented_day(date(2021, 3, 8), periods=[8, 18])))
    assert istmo("day", case, "--out", tmp_path / "first") == istmo("day", case, "--out", tmp_path / "second") == 0
    first = contents(tmp_path / "first")
    assert first == contents(tmp_path / "second")
    record = json.loads(first["run.json"])
    assert record["rules"] == "crie-50-2020" and "books_balance" in record["checks"]
    assert record["inputs"]["offers.csv"] == sha256((case / "offers.csv").read_bytes()).hexdigest()

    for name in ("commitments.csv", "awards.csv", "prices.csv"):
        shutil.copy(tmp_path / "first" / name, case)
    assert istmo("settle", case, "--out", tmp_path / "settled") == 0
    assert contents(tmp_path / "settled")["charges.csv"] == first["charges.csv"]


def test_a_sample_folder_is_a_valid_case(tmp_path):
    assert istmo("sample", "--out", tmp_path, "--date", "2019-03-04") == 0
    assert read_day_case(tmp_path).rules.name == "crie-112-2018"


def test_the_correction_is_worked_out_from_a_file_of_hours(tmp_path, capsys):
    hours = tmp_path / "hours.csv"
    hours.write_text(
        "date,period,share_usd,rent_usd,cmorc_usd,allocated_mw,capacity_mw\n2019-01-05,0,1000,1600,1000,269.5,235\n"
    )
    assert istmo("carn-correction", hours, "--out", tmp_path / "out") == 0
    assert "76.81 USD" in capsys.readouterr().out


def test_a_case_that_was_never_cleared_is_pointed_to_the_day_command(tmp_path, capsys):
    assert settle_given(tmp_path, {"commitments.csv": COMMITMENTS}) == 0
    assert "use istmo day" in capsys.readouterr().err
