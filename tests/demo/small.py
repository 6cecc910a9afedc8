"""`istmo`, with a demo of days of one hour, today the only latest one. Every part is imported, but few are seeded."""

import sys
from dataclasses import replace

from portal import cli, discovery, sample
from portal.demo import span
from portal.sample import year


def one_hour(whole_day):
    def cut(*arguments, **options):
        case = whole_day(*arguments, **options)
        tables = {name: getattr(case, name) for name in ("limits", "national", "declarations", "offers")}
        return replace(case, **{name: table[table["period"] == 18] for name, table in tables.items()})

    return cut


def only_the_days(find):
    def found(name):
        wanted = ("portal.submissions.demo", "settlement.daily.demo")
        return [module for module in find(name) if name != "demo*" or module.__name__ in wanted]

    return found


# Outside the guard, so that the demo's other processes are as small.
sample.invented_day, year.day_in = one_hour(sample.invented_day), one_hour(year.day_in)
discovery.app_modules = only_the_days(discovery.app_modules)
span.SEEDED_DAYS = 1

if __name__ == "__main__":
    sys.exit(cli.main())
