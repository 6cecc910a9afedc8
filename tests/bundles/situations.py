"""A day and an auction small enough to work out by hand, and ways to forge their bundles."""

import json
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from auctions.record import as_json
from auctions.rights.calc.folder import auction_case_files
from portal.rulesets import rule_set
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.folder import write_folder
from reports.bundles.calc.engines import bundle_of_folder
from reports.bundles.calc.format import CASE, RESULTS, SCREENING, Bundle, hashes
from tests.rights.calc.situations import bid, chain

DAY = date(2019, 1, 15)
BALANCES = {"SELLER": 98_765_432, "BUYER": 87_654_321, "POOR": 314_159, "PLANT": 76_543_210}
REFUSED_PRICE = 77_777


def restricted_day(limit_mw=40, balances=BALANCES):
    """Guatemala's price is 50 and El Salvador's 80, which imports 40 MW against rights of 60 and 30.

    POOR's guarantee covers its 30 MW in period 0 and not in period 1, where it loses CF2 and a purchase. In both, the
    rights earn 90 × 30 = 2,700 USD and the contracts pay 40 × 30 = 1,200: a CARN of 1,500 USD on 90 − 40 = 50 MW.
    """
    network, called_on, periods = chain([]), date(2018, 11, 5), (0, 1)
    offers = [
        (period, *offer)
        for period in periods
        for offer in (
            ("FLEX1", 1, "SELLER", "GUA", "injection", 60_000, 6_000, "CF1"),
            ("NORTH", 1, "PLANT", "GUA", "injection", 200_000, 5_000),
            ("SOUTH", 1, "PLANT", "ELS", "injection", 200_000, 8_000),
            ("LOAD", 1, "BUYER", "ELS", "withdrawal", 25_000, 12_000),
        )
    ]
    return DayCase(
        DAY,
        rule_set(DAY),
        nodes=network.nodes,
        lines=network.lines,
        limits=schemas.LIMITS.frame(("IMP_TOT_SAL", period, 0, limit_mw * 1000, "ELS") for period in periods),
        rights=schemas.RIGHTS.frame(
            [("DF1", "SELLER", "GUA", "ELS", 60_000, called_on, 0), ("DF2", "POOR", "GUA", "ELS", 30_000, called_on, 0)]
        ),
        contracts=schemas.CONTRACTS.frame(
            (f"CF{k}", "CF", seller, "GUA", "BUYER", "ELS", f"DF{k}", "seller")
            for k, seller in ((1, "SELLER"), (2, "POOR"))
        ),
        declarations=schemas.DECLARATIONS.frame(
            (period, contract, kw, kw) for period in periods for contract, kw in (("CF1", 60_000), ("CF2", 30_000))
        ),
        offers=schemas.OFFERS.frame(
            [*offers, *((1, "DEAR", block, "POOR", "ELS", "withdrawal", 5_000, REFUSED_PRICE) for block in (1, 2))]
        ),
        guarantees=schemas.GUARANTEES.frame(balances.items()),
    )


def contested_auction():
    """A wins its 70 MW and B the last 30 of 100; both pay B's 1,000 USD a MW."""
    bids = [bid("A", "HON", "NIC", 70, 2345), bid("B", "HON", "NIC", 50, 1000)]
    return auction_case_files(chain(bids, {"HONNIC": (-100, 100)}))


def bundle_of(files):
    with TemporaryDirectory() as scratch:
        write_folder(folder := Path(scratch, "case"), files)
        return bundle_of_folder(folder)


def edited(bundle, path, old, new):
    assert old.encode() in bundle.files[path]
    return Bundle(bundle.listing, {**bundle.files, path: bundle.files[path].replace(old.encode(), new.encode(), 1)})


def rehashed(bundle, **record):
    """As a careful forger would leave it: every hash in both lists agrees."""
    parts = {name: bundle.folder(name) for name in (CASE, SCREENING, RESULTS)}
    told = json.loads(parts[RESULTS].pop("run.json"))
    told |= {"inputs": hashes(parts[CASE]), "results": hashes(parts[RESULTS])} | record
    parts[RESULTS]["run.json"] = as_json(told)
    return Bundle.of(parts, bundle.manifest["publication"])
