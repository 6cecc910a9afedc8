"""Times the closing of a full-size month into its DTER, and the statement's files, on SQLite.

One full-size day is cleared, and its 4,000 small offers a period are dealt among `--agents` agents. That day's charges
are then posted to the ledger for every day of `--months` months, as publishing does, and all but the last month are
closed. What is timed is the last month's. Its days share one stored table of charges, which the workbook therefore
parses once instead of 31 times, as
the recheck does once for all days; in the portal, the workbook is a background job.

    python benchmarks/statement.py [--months 12] [--agents 200]
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import django

LAST_MONTH = date(2023, 12, 1)


def fill(months: list[date], agents: int) -> Any:
    """Returns EOR's user."""
    from django.db import transaction

    from portal.days.models import Run, RunFile
    from portal.demo.cast import create_accounts, fill_registries
    from portal.months import last_day
    from portal.sample import invented_day
    from settlement.charges.calc.tables import CHARGES
    from settlement.daily.solutions import solved_run
    from settlement.ledger.days import post_day
    from settlement.statements.closing import close_month, issue_final

    eor = create_accounts().eor
    fill_registries(eor)
    case = invented_day(LAST_MONTH, size="full")
    small = case.offers["offer"].str.startswith("GT-")
    dealt = "1S" + (case.offers["offer"].factorize()[0] % agents).astype(str).astype(object)
    solved = solved_run(replace(case, offers=case.offers.assign(agent=case.offers["agent"].mask(small, dealt))), eor)
    charges, files = solved.table(CHARGES), list(solved.files.all())
    print(f"A day has {len(case.offers):,} offer blocks and {len(charges):,} charges")
    for month in months:
        with transaction.atomic():
            for day in (month + timedelta(k) for k in range(last_day(month).day)):
                run = Run.objects.create(date=day, state=Run.State.PUBLISHED, version=1, is_current=True)
                RunFile.objects.bulk_create(RunFile(run=run, part=row.part, file_id=row.file_id) for row in files)
                post_day(run, charges, eor)
        if month != LAST_MONTH:
            close_month(month, eor)
            issue_final(month, eor)
    return eor


def timed(name: str, work: Callable[[], Any]) -> Any:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(f"{name}: {time.perf_counter() - wall:.2f} s wall, {time.process_time() - cpu:.2f} s CPU")
    return result


def measure(months: int, agents: int) -> None:
    from django.core.management import call_command

    from portal.months import add_months
    from settlement.ledger import verify
    from settlement.ledger.models import Line
    from settlement.statements.checklist import checklist, comparison
    from settlement.statements.closing import close_month, issue_final
    from settlement.statements.parts import Part
    from settlement.statements.pdf import to_pdf
    from settlement.statements.workbooks import build

    call_command("migrate", verbosity=0)
    eor = fill([add_months(LAST_MONTH, k) for k in range(1 - months, 1)], agents)
    print(f"The ledger has {Line.objects.count():,} lines in {months} months")
    timed("The checklist and the totals", lambda: (checklist(LAST_MONTH), comparison(LAST_MONTH, eor)))
    timed("Closing the month", lambda: close_month(LAST_MONTH, eor))
    final = timed("Issuing the final statement", lambda: issue_final(LAST_MONTH, eor))
    timed("The region's PDF", lambda: to_pdf(Part(final)))
    timed("An agent's PDF", lambda: to_pdf(Part(final, agent="1GDEMO01")))
    timed("The region's workbook", lambda: build(Part(final)))
    if problems := timed("Rechecking the whole ledger", verify.problems):
        raise SystemExit(problems[0].en)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--months", type=int, default=12)
    parser.add_argument("--agents", type=int, default=200)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [name for name in os.environ if name.startswith("ISTMO_") or name in ("DATABASE_URL", "REDIS_URL")]:
            del os.environ[name]
        os.environ.update(DJANGO_SETTINGS_MODULE="portal.settings", ISTMO_DATA_DIR=scratch)
        django.setup()
        measure(options.months, options.agents)


if __name__ == "__main__":
    main()
