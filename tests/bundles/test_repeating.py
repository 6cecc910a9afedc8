"""What a bundle holds, and what `istmo verify` says of true and of forged ones."""

import subprocess
import sys
from datetime import date

import pytest

from auctions import record
from auctions.dispatch_2002.calc.sample import sample_files
from portal.cli import main
from portal.tables.folder import day_case_files, write_folder
from reports.bundles.calc.format import Bundle, digest
from tests.bundles.situations import BALANCES, bundle_of, contested_auction, edited, rehashed, restricted_day


def rows(bundle, path):
    return bundle.files[path].decode().splitlines()[1:]


def test_the_carn_of_a_refused_declaration_is_repeated(day, verify):
    assert rows(day, "results/carn.csv") == ["0,ELS,50.000,1500.00", "1,ELS,50.000,1500.00"]
    assert "1,CF2,30.000,30.000" not in rows(day, "case/declarations.csv")
    assert rows(day, "screening/refused_declarations.csv") == ["1,CF2,30.000,30.000"]
    assert rows(day, "screening/refused_offers.csv") == ["1,DEAR,1,POOR,ELS,withdrawal,10.000,"]
    assert rows(day, "screening/exclusions.csv") == ["POOR,1"]
    status, said = verify(day, "--fingerprint", day.fingerprint.upper())
    assert status == 0
    assert said.startswith("Verified: the day 2019-01-15 under crie-112-2018")


def test_no_byte_of_a_bundle_depends_on_a_balance_or_on_a_refused_price(day):
    case = day_case_files(restricted_day(balances={agent: cents + 100_000 for agent, cents in BALANCES.items()}))
    assert b"777.77" in case["offers.csv"]
    case["offers.csv"] = case["offers.csv"].replace(b"777.77", b"888.88")
    assert bundle_of(case).zipped() == day.zipped()
    assert digest(case["guarantees.csv"]).encode() not in b"".join(day.files.values())


def test_an_auction_is_repeated(auction, verify):
    assert [row.split(",")[:4] for row in rows(auction, "results/allocations.csv")] == [
        ["2021-01", "A", "70.000", "70000.00"],
        ["2021-01", "B", "30.000", "30000.00"],
    ]
    assert verify(auction)[0] == 0


def test_a_day_of_2002_is_repeated_by_its_own_engine(verify):
    bundle = bundle_of(sample_files(date(2003, 3, 4)))
    assert verify(bundle)[1].startswith("Verified: the day 2003-03-04 under rtmer-2002")


def test_the_commands_pack_and_verify_without_django(tmp_path):
    write_folder(tmp_path / "case", contested_auction())
    out = tmp_path / "new" / "a.zip"
    assert main(["bundle", str(tmp_path / "case"), "--out", str(out)]) == 0
    script = "import sys; from portal.cli import main; sys.exit(main(sys.argv[1:]) or 9 * ('django' in sys.modules))"
    done = subprocess.run([sys.executable, "-c", script, "verify", out, "--lang", "es"], capture_output=True, text=True)
    assert (done.returncode, done.stdout[:10]) == (0, "Verificado")


FORGERIES = [
    (
        "results/carn.csv",
        "1,ELS,50.000,1500.00",
        "1,ELS,50.000,1500.01",
        "carn.csv, period 1, area ELS, amount_usd: the bundle has 1500.01, and the repeat gives 1500.00.",
    ),
    ("results/carn.csv", "1500.00", "1500.001", "amount_usd: the bundle has 1500.001"),
    ("results/carn.csv", "0,ELS,50.000,1500.00\n", "", "carn.csv, period 0, area ELS: the bundle lacks this."),
    ("results/carn.csv", "\n", "\n0,ELS,50.000,1500.00\n", "period 0, area ELS: the repeat does not give this."),
    ("results/carn.csv", "amount_usd", "paid_usd", "carn.csv, amount_usd: the bundle lacks this."),
    ("results/carn.csv", "period", "hour", "carn.csv, period: the bundle lacks this."),
    ("results/carn.csv", "1500.00", "1500,00", "carn.csv: it is not a table"),
    ("results/carn.csv", "ELS", "\x1b[2J", "carn.csv, period 0, area  [2J: the repeat does not give this."),
    ("results/invalidated.csv", "10.000", "11.000", "mw: the bundle has 11.000, and the repeat gives 10.000."),
    ("results/run.json", "2019-01-15", "2019-01-16", "run.json, date: the bundle has 2019-01-16"),
    ("case/offers.csv", "80.00", "81.00", "node ELS, price: the bundle has 80.00, and the repeat gives 81.00."),
    ("case/offers.csv", "80.00", "eighty", "The inputs give no results: offers.csv, row 4, column price"),
    ("case/case.toml", "crie-112-2018", "crie-50-2020", "run.json, rules: the bundle has crie-112-2018"),
    ("screening/refused_declarations.csv", "30.000\n", "20.000\n", "excess_mw: the bundle has 50.000"),
    ("screening/refused_declarations.csv", "CF2", "CF9", "refused_declarations.csv, row 2, column contract"),
    ("screening/refused_declarations.csv", "CF2", "CF1", "both admitted and refused"),
    ("screening/exclusions.csv", "POOR,1\n", "", "reference DEAR"),
]


@pytest.mark.parametrize(("path", "old", "new", "named"), FORGERIES)
def test_a_forgery_with_true_hashes_fails_and_its_figure_is_named(day, verify, path, old, new, named):
    status, said = verify(rehashed(edited(day, path, old, new)), "--all")
    assert status == 1
    assert named in said
    assert "hash" not in said


def test_an_edit_without_rehashing_names_both_the_file_and_the_figure(auction, verify):
    status, said = verify(edited(auction, "results/allocations.csv", "30.000", "50.000"))
    assert status == 1
    assert said.splitlines() == [
        "results/allocations.csv: it does not have the hash that bundle.json lists.",
        "allocations.csv, month 2021-01, bid B, mw: the bundle has 50.000, and the repeat gives 30.000.",
        "NOT verified. Differences: 2.",
    ]


def test_an_auctions_revenue_and_months_are_figures_too(auction, verify):
    assert (
        "ivdt_usd: the bundle has 9.00, and the repeat gives 100000.00" in verify(rehashed(auction, ivdt_usd="9.00"))[1]
    )
    assert verify(rehashed(auction, months=[]))[0] == 1


def test_a_table_that_is_dropped_or_added_fails(day, verify):
    files = {path.replace("results/cvt", "results/gifts"): content for path, content in day.files.items()}
    status, said = verify(rehashed(Bundle(day.listing, files)))
    assert status == 1
    assert "cvt.csv: the bundle lacks this." in said
    assert "gifts.csv: the repeat does not give this." in said


def test_a_manifest_that_tells_of_another_run_fails(day, verify):
    status, said = verify(Bundle(day.listing.replace(b"crie-112-2018", b"crie-50-2020"), day.files))
    assert status == 1
    assert "bundle.json, rules" in said


def test_an_edit_that_moves_no_figure_is_caught_by_its_hash_or_else_by_the_fingerprint(day, verify):
    renamed = edited(day, "case/nodes.csv", "PAN,PAN", "PAN,Colón")
    assert verify(renamed)[0] == 1
    status, said = verify(rehashed(renamed), "--fingerprint", day.fingerprint)
    assert status == 1
    assert "This is not the bundle with the fingerprint" in said


def test_an_earlier_version_may_lack_what_was_added_since_and_is_still_checked(day, verify, monkeypatch):
    files = {path: content for path, content in day.files.items() if path != "results/shortfalls.csv"}
    files["results/carn.csv"] = b"period,area,amount_usd\n1,ELS,1500.00\n0,ELS,1500.00\n"
    earlier = rehashed(Bundle(day.listing, files))
    assert verify(earlier)[0] == 1
    assert verify(rehashed(earlier, versions={"istmo": "0.0.0"}))[0] == 1
    monkeypatch.setattr(record, "__version__", "99.0.0")
    status, said = verify(earlier)
    assert status == 0
    assert "and this is 99.0.0" in said
    assert verify(rehashed(edited(earlier, "results/carn.csv", "1500.00", "1.00")))[0] == 1


def test_other_iterations_are_noted_and_do_not_fail(day, verify):
    status, said = verify(rehashed(day, iterations={"0": 99}))
    assert status == 0
    assert "other warnings, checks or iterations" in said
