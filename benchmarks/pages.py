"""Times every dashboard and list, in pages and in the API, on a portal with three years of published days.

The portal is the demo, on SQLite, with one full-size day cleared and published as its latest. Clearing 1,096 days would
take an hour, so that day's rows (run, files, ledger lines and summaries) are copied to each earlier date, as are one
day's submissions, jobs, notices and audit entries, and one day's CARN to each day of its regime. Other records stay
as the demo has them.

The addresses are every route that takes no argument, bar the API's schema, the recheck of the whole ledger and the
monthly report's PDF, as EOR or else as the first role that may open it; each dashboard over all the years; and the
explanations of the full-size day. Each is asked for once to warm up, and then `--samples` times through Django's whole
stack, with no network and with no stored table kept in memory. The 95th percentile is by nearest rank, so with under 20
samples it is the slowest. CPU time is beside it, for a busy machine.
"Alike" counts the most repeated query, which would give away one that is made for each row.

    python benchmarks/pages.py [--samples 5] [--only TEXT] [--keep FOLDER]
    python benchmarks/pages.py --only /explain/ --keep FOLDER     the explanations; quick once the folder is built
"""

import argparse
import logging
import math
import os
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import django

DAYS, TARGET_MS = 1096, 300
CARN_REGIME = date(2018, 12, 26), date(2020, 10, 31)
NOT_LISTS = ("/api/v1/schema/", "/api/v1/ledger/check/", "/language/", "/dashboards/report.pdf")
STRIDE = 100_000
"""Between a row's id and that of each of its copies."""


def repeat(rows: Any, offsets: range, *linked: str, suffixed: str = "", month_of: date | None = None) -> None:
    """Copy rows to each of some numbers of days earlier. `linked` columns then point at their own target's copy."""
    from django.db import connection

    def copied(field: Any) -> str:
        name, kind = f'"{field.column}"', field.get_internal_type()
        if field.primary_key or field.name in linked:
            return f"{name} + n * {STRIDE}"
        if field.name == "month":
            return f"date('{month_of}', -n || ' days', 'start of month')"
        if kind in ("DateField", "DateTimeField"):
            return f"{'date' if kind == 'DateField' else 'datetime'}({name}, -n || ' days')"
        return f"{name} || ':' || n" if field.name == suffixed else name

    table, fields = rows.model._meta.db_table, rows.model._meta.concrete_fields
    ids = ",".join(map(str, rows.values_list("pk", flat=True)))
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE back(n) AS (SELECT {offsets[0]} UNION ALL SELECT n + 1 FROM back WHERE n < {offsets[-1]}) "
            f"INSERT OR IGNORE INTO {table} ({', '.join(connection.ops.quote_name(f.column) for f in fields)}) "
            f"SELECT {', '.join(map(copied, fields))} FROM back CROSS JOIN {table} WHERE id IN ({ids})"
        )


def fill() -> None:
    from django.db import transaction

    from portal import clock
    from portal.accounts.models import AuditEntry
    from portal.days.models import MarketDay, Run
    from portal.demo import seeder
    from portal.demo.cast import cast
    from portal.jobs.models import Job
    from portal.jobs.runner import run_waiting
    from portal.notices.models import Notice
    from portal.progress import silent
    from portal.sample import invented_day
    from portal.submissions.models import Declared, Submission
    from reports.restrictions import jobs
    from reports.restrictions.models import AreaCosts, CostDay, LimitCost
    from reports.summaries.models import OF_A_DAY, CountryHour
    from reports.summaries.updates import TALLIES, add_up_month
    from settlement.carn.models import CarnDay, CarnHour, CarnShare
    from settlement.daily.publication import publish_case
    from settlement.ledger.models import Line, Posting

    if not Run.objects.exists():
        seeder.seed(seeder.parts(), silent)
        run_waiting()
    today = clock.today()
    day = today + timedelta(1)
    run = publish_case(invented_day(day, size="full"), cast().eor)
    jobs.fill(run)
    before_the_week, before_today = range(8, DAYS), range(1, DAYS)
    with transaction.atomic():
        repeat(Run.objects.filter(pk=run.pk), before_the_week)
        repeat(run.files.all(), before_the_week, "run")
        posted = Posting.objects.filter(source=f"day:{day}")
        repeat(posted, before_the_week, "run", suffixed="source", month_of=day)
        repeat(Line.objects.filter(posting__in=posted), before_the_week, "posting", month_of=day)
        repeat(CountryHour.objects.filter(date=day), before_the_week)
        repeat(CostDay.objects.filter(day=day), before_the_week, "run")
        repeat(LimitCost.objects.filter(day=day), before_the_week)
        for model in (*TALLIES, AreaCosts):
            repeat(model.objects.filter(grain=OF_A_DAY, date=day), before_the_week)
            for month in {(day - timedelta(back)).replace(day=1) for back in range(DAYS)}:
                add_up_month(model, month)
        repeat(MarketDay.objects.filter(date=today), before_today)
        repeat(Submission.objects.filter(day=today), before_today)
        repeat(Declared.objects.filter(submission__day=today), before_today, "submission")
        repeat(Job.objects.filter(state=Job.State.DONE)[:3], before_today)
        repeat(Notice.objects.all()[:30], before_today, suffixed="key")
        repeat(AuditEntry.objects.all()[:50], before_today)
        first = CarnShare.objects.filter(share_cents__gt=0).earliest("day").day
        regime = range((first - CARN_REGIME[1]).days, (first - CARN_REGIME[0]).days + 1)
        for model in (CarnDay, CarnHour, CarnShare):
            repeat(model.objects.filter(day=first), regime)


def plain_routes(patterns: Any, prefix: str = "/") -> Iterator[str]:
    for entry in patterns:
        address = prefix + str(entry.pattern)
        if "<" not in address:
            yield from plain_routes(entry.url_patterns, address) if hasattr(entry, "url_patterns") else [address]


def addresses() -> list[str]:
    from django.urls import get_resolver, reverse

    from portal.days.models import Run
    from portal.registry.menu import MENU
    from reports.dashboards.catalogue import DASHBOARDS

    run = Run.objects.current().latest("date")
    years = f"first={CARN_REGIME[0]}&last={run.date}"
    found = [address for address in plain_routes(get_resolver().url_patterns) if address not in NOT_LISTS]
    found += [reverse(entry.route, args=entry.arguments) for entry in MENU]
    found += [f"/dashboards/{slug}/?{years}" for slug, board in DASHBOARDS.items() if "first" in board.filters]
    found += [f"/?first={run.date - timedelta(364)}&last={run.date}"]
    found += [f"/explain/{total}/?{years}" for total in ("totals/rent", "totals/congestion", "account", "carn")]
    subjects = ("", "price/?node=28161", "contract/?contract=CF001", "limit/?constraint=GUAELS")
    inside = ("", "charges/", "charges/0/", "cuts/", "limits/", *(f"hours/19/{subject}" for subject in subjects))
    found += [f"/explain/runs/{run.pk}/{page}" for page in inside]
    found += [f"/api/v1/public/data/{name}/" for name in ("prices", "publications", "country_prices", "carn_shares")]
    return list(dict.fromkeys(found))


def percentile(seconds: list[float]) -> float:
    """The 95th, in milliseconds."""
    return 1000 * sorted(seconds)[math.ceil(0.95 * len(seconds)) - 1]


def measure(samples: int, only: str) -> list[tuple[list[float], list[float], int, int, str]]:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from portal import startup
    from portal.days.models import _parsed
    from portal.demo.cast import cast

    with startup.loading():  # As portal/wsgi.py does.
        asked = [address for address in addresses() if re.search(only, address)]
    people, clients, results = cast(), [], []
    for user in (people.eor, people.agent, people.osom, people.crie):
        clients.append(client := Client(headers={"host": "127.0.0.1"}))
        client.force_login(user, "portal.accounts.backends.Backend")
    for address in asked:
        if not (client := next((c for c in clients if c.get(address, follow=True).status_code == 200), None)):
            continue
        walls, cpus = [], []
        for _ in range(samples):
            _parsed.cache_clear()
            with CaptureQueriesContext(connection) as queries:
                wall, cpu = time.perf_counter(), time.process_time()
                client.get(address, follow=True)
                walls.append(time.perf_counter() - wall)
                cpus.append(time.process_time() - cpu)
        shapes = Counter(re.sub(r"'[^']*'|\d+", "", query["sql"]) for query in queries)
        results.append((walls, cpus, len(queries), max(shapes.values(), default=0), address))
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=5)
    parser.add_argument("--only", default="", help="time only the addresses that match this regular expression")
    parser.add_argument("--keep", type=Path, help="build the portal here, or use the one already here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(ISTMO_DATA_DIR=str(options.keep or scratch), ISTMO_DEMO="1", DATABASE_URL="", REDIS_URL="")
        os.environ["ISTMO_DEMO_HISTORY_DAYS"] = "0"
        os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
        django.setup()
        logging.disable(logging.WARNING)
        from django.core.management import call_command

        from portal.days.models import Run
        from settlement.ledger.models import Line

        call_command("migrate", verbosity=0)
        if Run.objects.count() < DAYS:
            fill()
        results = sorted(measure(options.samples, options.only), key=lambda result: -percentile(result[0]))
        print(f"{Run.objects.current().count():,} published days, {Line.objects.count():,} ledger lines")
    print("  p95 ms  CPU ms  queries  alike  address")
    for walls, cpus, queries, alike, address in results:
        print(f"{percentile(walls):8.0f}{percentile(cpus):8.0f}{queries:9}{alike:7}  {address}")
    quick = sum(percentile(walls) < TARGET_MS for walls, *_ in results)
    print(f"{quick} of {len(results)} addresses under {TARGET_MS} ms")
    if explained := [result for result in results if result[-1].startswith("/explain/")]:
        walls = [wall for result in explained for wall in result[0]]
        worst = percentile(explained[0][0])
        print(f"Explanations, 95th percentile: {percentile(walls):.0f} ms; of the slowest page, {worst:.0f} ms")


if __name__ == "__main__":
    main()
