from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand
from rich.console import Console
from rich.progress import track

from portal.days.models import Run
from reports.summaries.updates import rebuild


class Command(BaseCommand):
    help = "Make the dashboards' summary tables again from the stored runs. The portal can stay up meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--first", type=date.fromisoformat, default=date.min, metavar="YYYY-MM-DD")
        parser.add_argument("--last", type=date.fromisoformat, default=date.max, metavar="YYYY-MM-DD")

    def handle(self, *args: Any, first: date, last: date, **options: Any) -> None:
        days = list(Run.objects.current().filter(date__range=(first, last)).values_list("date", flat=True))
        for day in track(days, "Summarising", console=Console(stderr=True), transient=True):
            rebuild(day)
        self.stdout.write(f"Days summarised: {len(days)}")
