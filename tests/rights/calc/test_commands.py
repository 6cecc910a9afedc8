import json

import pytest

from auctions.rights.calc.clearing import payments
from auctions.rights.calc.folder import auction_case_files
from portal.cli import main
from portal.tables.folder import write_folder
from tests.rights.calc.situations import bid, chain


@pytest.fixture
def case(tmp_path):
    bids = [bid("SOUTH", "HON", "NIC", 150, 590), bid("NORTH", "NIC", "HON", 60, 100)]
    write_folder(tmp_path / "case", auction_case_files(chain(bids, {"HONNIC": (-100, 100)}, months=2)))
    return tmp_path / "case"


def auction(case):
    return main(["auction", str(case), "--out", str(case.parent / "out")])


def test_rights_that_go_for_nothing_come_with_a_warning_and_both_revenues(case, capsys):
    assert auction(case) == 0
    record = json.loads((case.parent / "out/run.json").read_text(encoding="utf-8"))
    assert (record["ivdt_usd"], record["ivdt_group_limits_priced_usd"]) == ("0.00", "59000.00")
    assert "59,000.00 USD if it does" in capsys.readouterr().err
    assert "2021-02,SOUTH,100.000,0.00," in (case.parent / "out/allocations.csv").read_text()


def test_bids_saved_by_a_spanish_spreadsheet_give_the_same_awards(case):
    auction(case)
    clean = (case.parent / "out/allocations.csv").read_bytes()
    text = "Solicitud;Agente;Nodo de inyección;Nodo de retiro;MW;Monto (USD)\r\n\r\n"
    text += "NORTH;b;NIC;HON;60,0;6.000,00\r\nSOUTH;a;HON;NIC;150,0;88.500,00\r\n"
    (case / "bids.csv").write_bytes(text.encode("cp1252"))
    assert auction(case) == 0
    assert (case.parent / "out/allocations.csv").read_bytes() == clean


def test_every_problem_is_named_and_nothing_is_written(case, capsys):
    with (case / "bids.csv").open("a") as file:
        file.write("C,x,HON,MEX,5,10,,,\nD,x,HON,NIC,-5,10,,,\n")
    (case / "case.toml").write_text('called_on = 2020-11-03\nfirst_month = "2021-01"\nmonths = 0\nloss_factor = 0\n')
    assert auction(case) == 2
    errors = capsys.readouterr().err
    for place in ("bids.csv, row 4, column withdrawal_node", "bids.csv, row 5, column mw", "case.toml, column months"):
        assert place in errors
    assert not (case.parent / "out").exists()


def test_a_result_that_fails_verification_is_not_written(case, capsys, monkeypatch):
    monkeypatch.setattr(payments, "_truncated_kw", lambda fraction, kw: kw)
    assert auction(case) == 1
    assert "HONNIC is exceeded by 50.000 MW" in capsys.readouterr().err
    assert not (case.parent / "out").exists()


def test_a_tampered_file_of_allocations_is_caught(case, capsys):
    auction(case)
    allocations = case.parent / "out/allocations.csv"
    check = ["auction-check", str(case), str(allocations), "--out", str(case.parent / "checked")]
    assert main(check) == 0
    allocations.write_text(allocations.read_text().replace("2021-02,SOUTH,100.000", "2021-02,SOUTH,120.000"))
    assert main(check) == 1
    assert "2021-02: HONNIC is exceeded by 20.000 MW" in capsys.readouterr().err
    assert "violated" in (case.parent / "checked/verification.csv").read_text()
