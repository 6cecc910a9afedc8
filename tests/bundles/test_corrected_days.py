"""Days that 0.1.0 cleared wrongly: what `istmo verify` and `istmo scan` say of them, and of altered copies."""

import re

import pytest

from portal.cli import main
from reports.bundles.calc.format import Bundle, read_bundle
from tests.bundles.situations import edited, rehashed
from tests.bundles.test_corrections import FAULTY

LEAKED = FAULTY / "0.1.0/cut-contract-prices.zip"
"""In period 0 a contract of 40 MW with no bid meets a limit of 30. Period 1 has the same offers and no contract."""


def test_the_money_of_a_tie_goes_pro_rata(verify):
    """45 MW at 40 USD come from offers of 60 and 30 MW: 30 and 15."""
    bundle = read_bundle(FAULTY / "0.1.0/tied-offers.zip")
    first = float(re.search(r"G1,1,([\d.]+)", bundle.files["results/awards.csv"].decode())[1])
    said = verify(bundle)[1]
    assert f"AG1 {(first - 30) * 40:+,.2f}" in said
    assert f"AG2 {(30 - first) * 40:+,.2f}" in said


@pytest.mark.parametrize(
    ("path", "old", "new", "named"),
    [
        ("results/prices.csv", "1,A,50.00", "1,A,51.00", "prices.csv, period 1, node A, price"),
        ("results/charges.csv", "889358.25", "889358.26", "With the bundle's own prices and energies: charges.csv"),
        ("results/prices.csv", "0,B,29720.00", "0,B,39720.00", "With the bundle's own prices and energies"),
        ("results/prices.csv", "0,B,29720.00", "0,B,much", "NOT verified"),
        ("results/carn.csv", ",amount_usd", "", "carn.csv, amount_usd: the bundle lacks this."),
    ],
)
def test_an_altered_bundle_does_not_pass_as_corrected(verify, path, old, new, named):
    status, said = verify(rehashed(edited(read_bundle(LEAKED), path, old, new)))
    assert status == 1
    assert named in said


def test_nor_does_one_with_a_table_cut_out_a_wrong_fingerprint_or_a_later_version(verify):
    bundle = read_bundle(LEAKED)
    files = {path: content for path, content in bundle.files.items() if path != "results/cvt.csv"}
    assert verify(rehashed(Bundle(bundle.listing, files)))[0] == 1
    assert verify(bundle, "--fingerprint", "0" * 64)[0] == 1
    assert verify(rehashed(bundle, versions={"istmo": "0.2.0"}))[0] == 1


def test_a_scan_lists_the_price_its_cost_and_the_remedy(capsys):
    """B has A's 50 USD plus losses, so nearly all of the 889,358.25 USD that Y paid goes back."""
    assert main(["scan", str(LEAKED), str(FAULTY / "0.1.0/tied-offers.zip")]) == 3
    said = capsys.readouterr().out
    assert re.search(r"Node B: published 29,720\.00, and now 5[01]\.\d\d USD/MWh", said)
    assert re.search(r"Y -889,3\d\d\.\d\d", said)
    assert "EOR can redispatch periods 0 from the board of 15/01/2021" in said
    assert "period 7: the prices stand, but money moves, by tied-offers" in said
    assert "period 1" not in said
    assert said.endswith("Days scanned: 2. With prices to correct: 1. That could not be accounted for: 0.\n")


def test_a_scan_accounts_for_a_price_of_millions(capsys):
    assert main(["scan", str(FAULTY / "0.1.0/cut-contract-prices.3.zip")]) == 3
    said = capsys.readouterr().out
    assert "Node N1: published 6,804,257.24" in said
    assert said.endswith("With prices to correct: 1. That could not be accounted for: 0.\n")
