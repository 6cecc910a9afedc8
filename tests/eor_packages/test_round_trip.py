"""A package holds all that settlement needs: what is computed from ours is what the run itself charged."""

from dataclasses import replace
from datetime import date

import pandas as pd

from portal.cli import main
from portal.sample import invented_day
from portal.tables import day
from portal.tables.folder import day_case_files, write_folder
from portal.tables.read import read_table
from portal.tables.write import to_csv
from reports.eor_packages.calc.check import Given, check_package
from reports.eor_packages.calc.tables import RIGHTS
from settlement.charges.calc.tables import CHARGES
from tests.tables.files import rows

LINE = ["agent", "period", "concept", "kw", "amount_cents"]


def with_awkward_offers(case):
    """Seven blocks in one offer, and every flexibility offer that a contract may have."""
    offers = [(18, "SEVEN", block, "1GDEMO01", "1124", "injection", 333, block, "") for block in range(7)]
    for terms in case.contracts.itertuples():
        ends = {"injection": (terms.seller, terms.injection_node), "withdrawal": (terms.buyer, terms.withdrawal_node)}
        for end, party in ends.items():
            for side, price in (("injection", 1), ("withdrawal", 50_000)):
                if side == end or terms.type == "CNFFF":
                    offers.append((18, f"{terms.contract}-{end}-{side}", 1, *party, side, 1_234, price, terms.contract))
    return replace(case, offers=pd.concat([case.offers, day.OFFERS.frame(offers)], ignore_index=True))


def test_every_charge_of_a_day_follows_from_its_package(tmp_path):
    case = with_awkward_offers(invented_day(date(2021, 1, 15), periods=[3, 18]))
    write_folder(tmp_path / "case", day_case_files(case))
    for command in ("day", "package"):
        assert main([command, str(tmp_path / "case"), "--out", str(tmp_path / "out")]) == 0
    charged = read_table(CHARGES, tmp_path / "out" / "charges.csv").query("concept != 'REFUND'")
    held = to_csv(RIGHTS, case.rights.merge(case.contracts[["right", "contract"]], how="left"))
    package = Given((tmp_path / "out" / "PUB004-PRE-20210115.zip").read_bytes(), "package.zip")
    found = check_package(package, rights=Given(held, "rights.csv"))
    assert set(charged["concept"]) == {"TPNC", "CMORC", "RC"} and set(charged["contract_type"]) == {"", "CF", "CNFFF"}
    assert sorted(rows(found.charges[LINE])) == sorted(rows(charged[LINE]))
