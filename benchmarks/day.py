"""Times `istmo day` beside PyPSA with HiGHS, on an invented day of the real market's size, and Istmo on ten times that.

Each figure is a whole process, from starting Python to the last file written, with compiled bytecode: a small day is
run first, untimed, to compile it. PyPSA runs once. Istmo's is the median of its runs, as many after PyPSA's as before,
since a machine's speed drifts. Istmo reads, screens, reduces, clears with true quadratic losses, proves, settles and
writes; `pypsa_day.py` only dispatches, with losses in three pieces. Their prices are compared, to show that both solved
the same day. Istmo also runs that day in a shortage, with non-firm contracts that have no bid. Needs the `benchmark`
extra, and Linux or macOS.

    python benchmarks/day.py [--runs 3] [--seed 0] [--no-pypsa] [--no-shortage] [--no-tenfold]
    python benchmarks/day.py --case FOLDER     times a case of your own in place of the ordinary day
    python benchmarks/day.py --write FOLDER    only writes the two full-size cases, `ordinary` and `shortage`
"""

import argparse
import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from portal.tables.case import DayCase

DAY = date(2021, 1, 15)
ISTMO = ("-m", "portal", "day")
PYPSA = (str(Path(__file__).with_name("pypsa_day.py")),)


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.wall:.2f} s wall, {self.cpu:.2f} s CPU, {self.megabytes:.0f} MB"


def in_shortage(case: "DayCase") -> "DayCase":
    """No non-firm contract bids, and sellers offer so little that required energy goes unserved in every period.

    One opportunity block in three is left, at 2% of its size, and flexibility offers keep 30% of theirs.
    """
    offers = case.offers[case.offers["side"] != "transmission"]
    sells, contracted = offers["side"] == "injection", offers["contract"].fillna("") != ""
    share = contracted * 0.3 + (~contracted & (offers.groupby("offer").ngroup() % 3 == 0)) * 0.02
    kw = offers["kw"].mask(sells, (offers["kw"] * share).astype("int64").clip(lower=1))
    return replace(case, offers=offers.assign(kw=kw)[~sells | (share > 0)].reset_index(drop=True))


def write_case(folder: Path, size: str, seed: int, periods: int, shortage: bool = False) -> str:
    """A day with no incident, so that no firm contract is reduced and PyPSA can take the declarations as they are."""
    from portal.sample.days import invented_day
    from portal.sample.incidents import USUAL_LIMITS_MW
    from portal.tables.folder import day_case_files, write_folder

    case = invented_day(DAY, seed=seed, size=size, periods=range(periods))
    least, most = ({name: 1000 * pair[end] for name, pair in USUAL_LIMITS_MW.items()} for end in (0, 1))
    limits = case.limits.assign(min_kw=case.limits["constraint"].map(least), max_kw=case.limits["constraint"].map(most))
    case = replace(case, limits=limits, outages=case.outages[:0])
    case = in_shortage(case) if shortage else case
    write_folder(folder, day_case_files(case))
    return f"{len(case.nodes):,} nodes, {len(case.lines):,} lines, {len(case.offers):,} offer blocks"


def invent(folder: Path, size: str, seed: int, periods: int = 24, shortage: bool = False) -> str:
    """In a process of its own: a child's peak memory counts from its parent's, so this one must stay small."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(write_case, folder, size, seed, periods, shortage).result()


def run(program: tuple[str, ...], case: Path, out: Path) -> Cost:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        command = [sys.executable, *program, str(case), "--out", str(out)]
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        if process.returncode:
            log.seek(0)
            sys.exit(log.read().decode())
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(wall, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def median_run(case: Path, out: Path, runs: int, earlier: Sequence[Cost] = ()) -> Cost:
    costs = [*earlier, *(run(ISTMO, case, out) for _ in range(runs))]
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def prices(folder: Path) -> dict[tuple[str, str], float]:
    return {(row["period"], row["node"]): float(row["price"]) for row in rows(folder / "prices.csv")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--case", type=Path, metavar="FOLDER")
    parser.add_argument("--write", type=Path, metavar="FOLDER")
    for part in ("pypsa", "shortage", "tenfold"):
        parser.add_argument(f"--{part}", action=argparse.BooleanOptionalAction, default=True)
    options = parser.parse_args()
    if options.write:
        for name in ("ordinary", "shortage"):
            print(f"{name}:", invent(options.write / name, "full", options.seed, shortage=name == "shortage"))
        return
    if options.pypsa and not find_spec("pypsa"):
        parser.error("PyPSA is not installed: run pip install '.[benchmark]', or pass --no-pypsa")
    with tempfile.TemporaryDirectory() as scratch:
        small, short, tenfold, ours, theirs = (Path(scratch, name) for name in ("small", "short", "tenfold", "a", "b"))
        invent(small, "small", options.seed, periods=2)
        run(ISTMO, small, ours)
        full = options.case or Path(scratch, "full")
        print("Full size:", options.case or invent(full, "full", options.seed), flush=True)
        earlier, pypsa = [], None
        if options.pypsa:
            run(PYPSA, small, theirs)
            earlier = [run(ISTMO, full, ours) for _ in range(options.runs)]
            pypsa = run(PYPSA, full, theirs)
        istmo = median_run(full, ours, options.runs, earlier)
        print(f"  Istmo: {istmo}", flush=True)
        if pypsa:
            print(f"  PyPSA {version('pypsa')}, HiGHS {version('highspy')}: {pypsa}")
            print(f"  Istmo is {pypsa.wall / istmo.wall:.1f} times as fast ({pypsa.cpu / istmo.cpu:.1f} by CPU time)")
            other = prices(theirs)
            gap = statistics.mean(abs(price - other[place]) for place, price in prices(ours).items())
            print(f"  Their nodal prices differ by {gap:.2f} USD/MWh on average", flush=True)
        if options.shortage:
            print("Shortage, and no bids:", invent(short, "full", options.seed, shortage=True), flush=True)
            hard = median_run(short, ours, options.runs)
            print(f"  Istmo: {hard}; {len({row['period'] for row in rows(ours / 'shortfalls.csv')})} periods are short")
            print(f"  {hard.wall / istmo.wall:.1f} times the time ({hard.cpu / istmo.cpu:.1f} by CPU time)", flush=True)
        if options.tenfold:
            print("Tenfold:", invent(tenfold, "tenfold", options.seed), flush=True)
            large = median_run(tenfold, ours, options.runs)
            print(f"  Istmo: {large}")
            print(
                f"  {large.wall / istmo.wall:.1f} times the time ({large.cpu / istmo.cpu:.1f} by CPU time) "
                f"and {large.megabytes / istmo.megabytes:.1f} times the memory"
            )


if __name__ == "__main__":
    main()
