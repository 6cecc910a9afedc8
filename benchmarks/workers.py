"""Times a range of full-size days on one Celery worker, and then on two.

Each worker runs one job at a time, on PostgreSQL and Redis, and `taskset` holds it to a core of its own: a lone worker
would otherwise clear its periods on every core, and the second would add no hardware. The clock runs from the API call
that starts the range until its last job has ended. The same days are run both times, after each worker has run one day
that is not timed.

    python benchmarks/workers.py [--days 6]
"""

import argparse
import os
import time
from datetime import date, timedelta
from typing import Any

from deployment import deployment

from portal import clock
from portal.sample import invented_day


def run_range(eor: Any, days: list[date]) -> float:
    began = time.perf_counter()
    started = eor.post("runs/range/", json={"first": str(days[0]), "last": str(days[-1])}).raise_for_status()
    states = [eor.outcome(run)["state"] for run in started.json()["runs"]]
    if states != ["solved"] * len(days):
        raise SystemExit(f"Not every day was solved: {states}")
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=6)
    days = [clock.today() + timedelta(days=3 + k) for k in range(parser.parse_args().days)]
    with deployment() as (stack, cast):
        from portal.submissions.demo import file_day

        second = stack.another_worker()
        for worker, core in zip((stack.worker, second), sorted(os.sched_getaffinity(0))[:2], strict=True):
            worker.command[:0] = ["taskset", "--cpu-list", str(core)]
        stack.start()
        eor = stack.client(cast.eor)
        for day in days:
            file_day(cast, invented_day(day, size="full"))
            eor.post(f"days/{day}/close/").raise_for_status()
        run_range(eor, days[:1])
        one = run_range(eor, days)
        print(f"{len(days)} full-size days on one worker: {one:.1f} s", flush=True)
        second.start()
        run_range(eor, days[:2])
        two = run_range(eor, days)
        print(f"{len(days)} full-size days on two workers: {two:.1f} s, {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
