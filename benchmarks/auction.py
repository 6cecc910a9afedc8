"""Times `istmo auction` on an invented annual auction with losses, on a network of over 2,000 nodes.

Each figure is the whole command: starting, reading, clearing twelve months, verifying them and writing.

    python benchmarks/auction.py [--bids 86 860] [--seed 0]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

from auctions.rights.calc.case import Terms
from auctions.rights.calc.folder import auction_case_files
from auctions.rights.calc.sample import invented_auction
from portal.rulesets import rule_set
from portal.tables.folder import write_folder

CALLED_ON = date(2020, 11, 3)
TERMS = Terms(CALLED_ON, date(2021, 1, 1), 12, rule_set(CALLED_ON), loss_factor=0.1)


def measure(bids: int, seed: int) -> float:
    case = invented_auction(TERMS, bids, seed, rings=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "case"), Path(scratch, "out")
        write_folder(folder, auction_case_files(case))
        started, before = time.perf_counter(), os.times()
        command = [sys.executable, "-m", "portal", "auction", str(folder), "--out", str(out)]
        subprocess.run(command, check=True, capture_output=True)
        wall, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
        record = json.loads((out / "run.json").read_text(encoding="utf-8"))
    iterations = max(month["iterations"] for month in record["months"])
    print(
        f"{bids} bids, {len(case.nodes)} nodes, {len(case.lines)} lines: {wall:.2f} s wall, {cpu:.2f} s CPU, "
        f"at most {iterations} iterations a month, verified: {record['verified']}"
    )
    return wall


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--bids", type=int, nargs="+", default=[86, 860])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    walls = [measure(bids, options.seed) for bids in options.bids]
    if len(walls) > 1:
        print(f"{options.bids[-1]} bids take {walls[-1] / walls[0]:.1f} times as long as {options.bids[0]}")


if __name__ == "__main__":
    main()
