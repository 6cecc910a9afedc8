"""`istmo`, with days of one hour in its demo."""

import sys
from dataclasses import replace

from portal import cli, sample
from portal.sample import year


def one_hour(whole_day):
    def cut(*arguments, **options):
        case = whole_day(*arguments, **options)
        tables = {name: getattr(case, name) for name in ("limits", "national", "declarations", "offers")}
        hour = options.get("periods", [18])[-1]
        return replace(case, **{name: table[table["period"] == hour] for name, table in tables.items()})

    return cut


# Outside the guard, so that the demo's other processes get the same days.
sample.invented_day, year.month_of_business, year.day_in = map(
    one_hour, (sample.invented_day, year.month_of_business, year.day_in)
)

if __name__ == "__main__":
    sys.exit(cli.main())
