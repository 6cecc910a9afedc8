"""Fuzz the readers for longer than the tests do.

    python -m tests.fuzz SECONDS [FIRST_SEED [TARGET ...]]

Gives each target that many seconds of CPU. Prints each different fault with its seed, and exits 1 if there is any.
"""

import sys
import time
import traceback
from itertools import count

from tests.fuzz.targets import TARGETS, attempt, damaged, sample


def fuzz(name, seconds, first):
    assert attempt(name, sample(name))
    faults, accepted, slowest, end = set(), 0, 0, time.process_time() + seconds
    for seed in count(first):
        if (started := time.process_time()) > end:
            break
        try:
            accepted += attempt(name, damaged(name, seed))
        except Exception as error:
            frames = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame.filename
            ]
            if (place := f"{frames[-1].filename}:{frames[-1].lineno}") not in faults:
                print(f"  seed {seed}, {place}: {error!r:.300}")
            faults.add(place)
        slowest = max(slowest, time.process_time() - started)
    print(
        f"{name}: {seed - first} files, {accepted} accepted, {len(faults)} faults, slowest {slowest:.2f} s", flush=True
    )
    return len(faults)


if __name__ == "__main__":
    first_seed = int(sys.argv[2]) if sys.argv[2:] else 0
    sys.exit(bool(sum(fuzz(name, float(sys.argv[1]), first_seed) for name in sys.argv[3:] or TARGETS)))
