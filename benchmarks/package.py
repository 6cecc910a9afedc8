"""Time the check of a predispatch package of the real market's size.

    python benchmarks/package.py [ROWS] [--keep FOLDER]

Invents a package in EOR's layout, in which Guatemala's TOP has 100,000 rows with all 19 cells filled, each other area's
has 2,000, and each workbook prices 575 nodes. Then runs `istmo package-check` on it for every agent, as a whole
process, and prints its wall time, CPU time and peak memory. Exits 1 if the total of TPNC is not the one invented.
Making the package takes far longer than checking it; with `--keep` it is made only once.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from portal.archives import zipped
from portal.exact import divide, usd
from portal.market import AREAS
from portal.tables.excel import ExcelWriter
from reports.eor_packages.calc import layout

DAY, NODES, OTHER_ROWS = date(2021, 1, 15), 575, 2_000


def invented(rows: int) -> tuple[bytes, int]:
    """The package, and its total TPNC in cents."""
    random, archives, total = np.random.default_rng(0), {}, 0
    price = random.integers(2_000, 20_000, (24, NODES))
    period, node = np.indices(price.shape).reshape(2, -1)
    prices = pd.DataFrame({"period": period, "node": (node + 1000).astype(str), "price_cents": price.ravel()})
    for number, area in enumerate(AREAS, 1):
        count = rows if number == 1 else OTHER_ROWS
        period, node = random.integers(0, 24, count), random.integers(0, NODES, count)
        kw, sells = random.integers(0, 50_000, count) * (random.random(count) < 0.2), random.random(count) < 0.5
        top = pd.DataFrame({column.field: random.integers(0, 50_000, count) for column in layout.OFFERED}).assign(
            period=period,
            node=(node + 1000).astype(str),
            agent=[f"{number}GDEMO{n % 60:02d}" for n in node],
            point=[f"{number}_{n + 1000}_{k % 1000}" for k, n in enumerate(node)],
            transaction=np.where(sells, "i", "r"),
            required_kw=0,
            declared_kw=0,
            price_cents=price[period, node],
            scheduled_kw=kw,
        )
        total += int(divide(np.where(sells, -kw, kw) * price[period, node], 1000).sum())
        writer = ExcelWriter("es")
        for schema, frame in zip(layout.SHEETS, (prices, top, layout.TCP.frame()), strict=True):
            writer.write_rows(writer.add_sheet(schema.name), schema.columns, frame, layout.HEADER_ROW - 1, left=1)
        stem = layout.stem(DAY, area)
        archives[f"{stem}.zip"] = zipped({f"{stem}-000001.xlsx": writer.close()})
    return zipped(archives), total


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", type=int, nargs="?", default=100_000)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    rows = options.rows
    # The process that checks starts before the package is made, so that its peak memory is its own.
    waiting = "import sys; sys.argv[1:] = 'package-check', input(); import portal.__main__"
    check = subprocess.Popen([sys.executable, "-c", waiting], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(options.keep or scratch, str(rows))).mkdir(parents=True, exist_ok=True)
        path, noted = folder / f"{layout.stem(DAY)}.zip", folder / "total_cents.txt"
        if not noted.exists():
            content, total = invented(rows)
            path.write_bytes(content)
            noted.write_text(str(total))
        content, total = path.read_bytes(), int(noted.read_text())
        started = time.perf_counter()
        printed, _ = check.communicate(f"{path}\n")
        seconds, used = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{rows + OTHER_ROWS * (len(AREAS) - 1):,} rows of TOP in {len(content) / 1e6:.1f} MB")
    print(f"{seconds:.1f} s wall, {used.ru_utime + used.ru_stime:.1f} s CPU, {used.ru_maxrss / 1000:.0f} MB peak")
    print(printed, end="")
    return check.returncode or f"TPNC: {usd(total)} USD" not in printed


if __name__ == "__main__":
    sys.exit(main())
