from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rich.console import Console
from rich.progress import track

from portal.problems import BadInput, RunFailed
from reports.restrictions.jobs import fill
from reports.restrictions.queries import runs_with_no_carn, unfinished_runs
from reports.widgets.calc.spans import Span


class Command(BaseCommand):
    help = (
        "Compute the restriction costs and the indicative CARN of the published days that lack them. "
        "It posts nothing, and the portal can stay up meanwhile."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--first", type=date.fromisoformat, default=date.min, metavar="YYYY-MM-DD")
        parser.add_argument("--last", type=date.fromisoformat, default=date.max, metavar="YYYY-MM-DD")
        parser.add_argument("--again", action="store_true", help="Compute the days that have them too.")

    def handle(self, *args: Any, first: date, last: date, again: bool, **options: Any) -> None:
        if last < first:
            raise CommandError("The last day cannot come before the first.", returncode=2)
        runs = list((runs_with_no_carn if again else unfinished_runs)(Span(first, last)))
        failures = []
        for run in track(runs, "Computing", console=Console(stderr=True), transient=True):
            try:
                fill(run, again=again)
            except (BadInput, RunFailed, OSError) as error:
                failures.append(f"{run.date}: {error}")
        self.stdout.write(f"Days filled in: {len(runs) - len(failures)}")
        if failures:
            raise CommandError("\n".join(["These days could not be computed:", *failures]))
