"""Clear and verify an auction of transmission rights.

Reads a case folder and writes a results folder, only once every month has passed the complementary verification.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.commands._output import print_warnings
from istmo.rights import auction
from portal.progress import terminal_progress
from portal.text import Text

_DONE = Text(
    "Cleared and verified. Months: {count}; bids admitted: {bids_admitted}; rejected: {bids_rejected}; "
    "revenue (IVDT): {revenue:,} USD. Results are in {out}",
    "Asignada y verificada. Meses: {count}; solicitudes admitidas: {bids_admitted}; rechazadas: {bids_rejected}; "
    "IVDT: {revenue:,} USD. Resultados en {out}",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml, the network and the bids")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        call = auction(options.case, language=options.lang, progress=progress)
    call.write(options.out)
    print_warnings(call)
    done = _DONE.format(count=len(call.record["months"]), revenue=call.revenue_usd, out=options.out, **call.record)
    print(done.in_language(options.lang))
