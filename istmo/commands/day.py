"""Clear and settle a day: reductions, predispatch, charges, net CVT and CARN.

Reads a case folder or a published bundle, and writes a results folder once the run has passed its own checks. A case
whose rules are rtmer-2002 is dispatched on the 14 nodes of 2002, from its own tables.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.days import day
from portal.progress import terminal_progress
from portal.rulesets import RTMER_2002
from portal.text import Text
from settlement.daily.calc.run import keeping_incomplete

_DONE = Text(
    "{day} under {rules}: {periods} periods cleared and the books balance. Results are in {out}",
    "{day:%d/%m/%Y} con {rules}: {periods} periodos predespachados y cuentas cuadradas. Resultados en {out}",
)
_MORE = Text("… and {count} more warnings in run.json", "… y {count} avisos más en run.json")
_WARNINGS_SHOWN = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "case", type=Path, metavar="CASE", help="a folder with case.toml and the day's tables, or a bundle"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")
    parser.add_argument("--rules", metavar="NAME", help="a rule set, in place of the case's own")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress, keeping_incomplete(options.out):
        cleared = day(options.case, getattr(options, "rules", None), language=options.lang, progress=progress)
    cleared.write(options.out)
    found = cleared.warnings[len(cleared.unread) :]  # `portal.cli` prints what was not read.
    for warning in found[:_WARNINGS_SHOWN]:
        print(warning, file=sys.stderr)
    if len(found) > _WARNINGS_SHOWN:
        print(_MORE.format(count=len(found) - _WARNINGS_SHOWN).in_language(options.lang), file=sys.stderr)
    done = _DONE
    if cleared.rules == RTMER_2002:
        from auctions.dispatch_2002.calc.run import DONE

        done = DONE
    done = done.format(day=cleared.date, rules=cleared.rules, periods=len(cleared.periods), out=options.out)
    print(done.in_language(options.lang))
