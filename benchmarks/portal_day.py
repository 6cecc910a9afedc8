"""Times a full-size day through the portal, from closing its gate to its published results.

gunicorn and one Celery worker run on PostgreSQL and Redis. The day's files are sent beforehand. The clock runs over the
API calls that EOR makes: close, start the run, follow its job, publish. The first day includes the worker's first use
of the solver.

    python benchmarks/portal_day.py [--days 3]
"""

import argparse
import time
from datetime import timedelta

from deployment import deployment

from portal import clock
from portal.sample import invented_day


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=3)
    days = [clock.today() + timedelta(days=3 + k) for k in range(parser.parse_args().days)]
    with deployment() as (stack, cast):
        from portal.submissions.demo import file_day

        stack.start()
        eor = stack.client(cast.eor)
        for day in days:
            file_day(cast, case := invented_day(day, size="full"))
            began = time.perf_counter()
            run = eor.outcome(eor.close_and_run(day))
            solved = time.perf_counter()
            eor.publish(run).raise_for_status()
            ended = time.perf_counter()
            require_whole(run["id"], len(case.offers))
            print(
                f"{len(case.nodes)} nodes, {len(case.offers)} offer blocks: close to published {ended - began:.1f} s"
                f" (run {solved - began:.1f} s, publication {ended - solved:.1f} s)"
            )


def require_whole(run_id: int, blocks: int) -> None:
    from portal.days.models import Run
    from portal.tables.day import OFFERS

    if (admitted := len(Run.objects.get(pk=run_id).table(OFFERS, "admitted"))) < 0.99 * blocks:
        raise SystemExit(f"Only {admitted} of the {blocks} blocks reached the solver.")


if __name__ == "__main__":
    main()
