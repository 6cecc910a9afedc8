"""Times a new demo, from starting `istmo demo` to the last byte of its home page.

With the folder of another version's checkout, the two take turns, so that both meet the same machine. Both use this
environment's libraries. Run each once beforehand, to compile it.

    python benchmarks/first_answer.py [--runs 3] [OTHER_CHECKOUT]
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener


def first_answer(checkout: Path) -> float:
    command = [sys.executable, "-m", "portal", "demo", "--port", "0"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as data:
        environment, began = os.environ | {"ISTMO_DATA_DIR": data}, time.perf_counter()
        with subprocess.Popen(command, cwd=checkout, env=environment, stdout=subprocess.PIPE, text=True) as demo:
            assert demo.stdout
            try:
                url = next(found[0] for line in demo.stdout if (found := re.search(r"http://\S+", line)))
                build_opener(ProxyHandler({})).open(url, timeout=60).read()
                return time.perf_counter() - began
            finally:
                demo.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path, nargs="?")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    checkouts = [Path(__file__).parents[1], *filter(None, [options.other])]
    turns = [[first_answer(checkout) for checkout in checkouts] for _ in range(options.runs)]
    for checkout, seconds in zip(checkouts, zip(*turns, strict=True), strict=True):
        print(f"{checkout}: median {statistics.median(seconds):.1f} s, from {min(seconds):.1f} to {max(seconds):.1f}")


if __name__ == "__main__":
    main()
