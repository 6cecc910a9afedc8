"""Clear and settle a day: reductions, predispatch, charges, net CVT and CARN.

Reads a case folder and writes a results folder, only once the run has passed its own checks. A case whose rules
are rtmer-2002 is dispatched on the 14 nodes of 2002, from its own tables.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from auctions.dispatch_2002.calc.case import names_this_rule_set
from portal.progress import terminal_progress
from portal.text import Text
from settlement.charges.calc.overloads import overloads
from settlement.daily.calc.run import run_folder

_DONE = Text(
    "{day} under {rules}: {periods} periods cleared and the books balance. Results are in {out}",
    "{day:%d/%m/%Y} con {rules}: {periods} periodos predespachados y cuentas cuadradas. Resultados en {out}",
)
_MORE = Text("… and {count} more warnings in run.json", "… y {count} avisos más en run.json")
_WARNINGS_SHOWN = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the day's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        if names_this_rule_set(options.case):
            from auctions.dispatch_2002.calc import run as rtmer

            dispatched = rtmer.run_folder(options.case, options.out, progress)
            found, done = dispatched.warnings, dispatched.summary(options.out)
        else:
            results = run_folder(options.case, options.out, progress)
            case, periods, found = results.case, len(results.predispatch.periods), list(results.warnings)
            widened = [period for period, state in results.predispatch.periods.items() if state.grid.warnings]
            found[:0] = [problem.cause for problem in overloads(case, widened)]
            done = _DONE.format(day=case.date, rules=case.rules.name, periods=periods, out=options.out)
    warnings = found[:_WARNINGS_SHOWN]
    if hidden := len(found) - len(warnings):
        warnings.append(_MORE.format(count=hidden))
    for warning in warnings:
        print(warning.in_language(options.lang), file=sys.stderr)
    print(done.in_language(options.lang))
