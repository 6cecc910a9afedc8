import zipfile
from decimal import Decimal

import pytest

import istmo
from portal.cli import main
from portal.tables.folder import day_case_files, write_folder
from tests.bundles.situations import bundle_of, contested_auction, edited, restricted_day
from tests.catalogs import ROOT
from tests.python_api.situations import contents


@pytest.fixture(scope="module")
def published():
    return bundle_of(day_case_files(restricted_day()))


def test_a_bundle_gives_the_published_figures_in_any_form(published, tmp_path):
    (path := tmp_path / "download").write_bytes(published.zipped())
    zipfile.ZipFile(path).extractall(tmp_path / "unzipped")
    day = istmo.day(path)
    assert day.files == published.folder("results") == istmo.day(tmp_path / "unzipped").files
    # The CARN of period 1 counts a contract that was not admitted.
    for each in (day, day.again()):
        assert each.carn["amount_usd"].tolist() == [1500, 1500] and "POOR" in set(each.invalidated["agent"])
    assert not any("differ" in warning for warning in day.warnings)


def test_a_refused_offer_is_never_cleared_without_its_price(published):
    with pytest.raises(istmo.BadInput, match=r"refused_offers\.csv, row 2.*«DEAR»"):
        istmo.day(published.zipped()).again(exclusions=None)


def test_an_altered_bundle_is_false_and_its_day_says_so(published):
    altered = edited(published, "results/carn.csv", "1500.00", "1500.01").zipped()
    same, other = istmo.verify(published.zipped(), published.fingerprint), istmo.verify(altered)
    assert (same.status, bool(same), same.differences) == ("identical", True, [])
    assert (other.status, bool(other)) == ("differs", False) and "1500.01" in other.differences[-1]
    assert "differ from the bundle's own, in carn." in istmo.day(altered).warnings[0]


def test_an_auction(tmp_path, published):
    write_folder(case := tmp_path / "call", contested_auction())
    assert main(["auction", str(case), "--out", str(tmp_path / "out")]) == 0
    call = istmo.auction(case)
    assert call.files == contents(tmp_path / "out") and set(call.tables) == set(istmo.Auction.__annotations__)
    assert call.allocations["payment_usd"].tolist() == [70_000, 30_000] and call.revenue_usd == Decimal(100_000)
    # Alone, A's 70 MW fit in 100, and cost nothing.
    assert call.again(bids=call.inputs["bids"].query("bid == 'A'")).revenue_usd == 0
    with pytest.raises(istmo.BadInput, match="not of this kind"):
        istmo.auction(published.zipped())


def test_a_corrected_bundle_is_not_true():
    path = min((ROOT / "tests/bundles/faulty").glob("*/tied-offers*.zip"))
    found = istmo.verify(path)
    assert (found.status, bool(found), found.differences) == ("corrected", False, [])
    assert "tied-offers" in found.corrections and found.moved
