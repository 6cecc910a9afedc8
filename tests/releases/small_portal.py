"""Seeds the demo with days of three periods, so that every app has rows in a backup that stays small."""

from dataclasses import replace

from django.core.management import call_command

from portal import sample
from portal.commands.manage import start_django
from portal.progress import silent

PERIODS = 5, 10, 18
whole_day = sample.invented_day


def three_periods(*arguments, **options):
    case = whole_day(*arguments, **options)
    tables = {name: getattr(case, name) for name in ("limits", "national", "declarations", "offers")}
    return replace(case, **{name: table[table["period"].isin(PERIODS)] for name, table in tables.items()})


if __name__ == "__main__":
    sample.invented_day = three_periods
    start_django()
    from portal.demo import seeder
    from portal.jobs.runner import run_waiting

    call_command("migrate", verbosity=0)
    seeder.seed(seeder.parts(), silent)
    run_waiting()
