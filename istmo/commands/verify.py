"""Repeat a published day or auction from its bundle, and name any figure that differs.

Needs no network. Exits 0 if every hash and every figure agrees; 3 if an earlier release made the bundle, and
corrections since then account for every difference; 1 if anything else differs; and 2 if the file is not a bundle.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.verification import verify
from portal.problems import RunFailed
from portal.progress import terminal_progress
from portal.tables.faults import shown
from portal.text import Text
from reports.commands import CORRECTED

_SHOWN, _SHOWN_CORRECTED = 50, 10
_SAME = Text(
    "Verified: {run} under {rules} gives the same figures in all {tables} tables.\nFingerprint: {fingerprint}",
    "Verificado: {run} con {rules} da las mismas cifras en las {tables} tablas.\nHuella: {fingerprint}",
)
_RUNS = {
    "day": Text("the day {date}", "el día {date}"),
    "auction": Text("the auction called on {called_on}", "la subasta convocada el {called_on}"),
}
_CORRECTED = Text(
    "CORRECTED: {run} under {rules} differs only where these corrections apply. Figures moved: {count}.\n"
    "This version cannot confirm those as they were published. To repeat them, install Istmo {version}, with the "
    "libraries that bundle.json lists, and verify the bundle there.\nFingerprint: {fingerprint}",
    "CORREGIDO: {run} con {rules} solo difiere donde aplican estas correcciones. Cifras que cambian: {count}.\n"
    "Esta versión no puede confirmarlas tal como se publicaron. Para repetirlas, instale Istmo {version}, con las "
    "bibliotecas que indica bundle.json, y verifique allí el paquete.\nHuella: {fingerprint}",
)
_FAILED = Text("NOT verified. Differences: {count}.", "NO verificado. Diferencias: {count}.")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE.zip", help="as downloaded from the portal")
    parser.add_argument("--fingerprint", default="", metavar="SHA256", help="the one that the portal shows for it")
    parser.add_argument("--all", action="store_true", help=f"list every difference, not only the first {_SHOWN}")


def run(options: Namespace) -> int:
    with terminal_progress(options.lang) as progress:
        found = verify(options.bundle, options.fingerprint, language=options.lang, progress=progress)
    # This loads slowly, and a bad file does not need it.
    from reports.bundles.calc.corrections.wording import account, first

    verdict = found._verdict
    for note in found.notes:
        print(note, file=sys.stderr)
    for line in account(verdict.corrected, None if options.all else _SHOWN_CORRECTED):
        print(line.in_language(options.lang))
    if count := len(verdict.differences):
        raise RunFailed([*first(verdict.differences, None if options.all else _SHOWN), _FAILED.format(count=count)])
    record = found.manifest
    done = (_CORRECTED if verdict.corrected else _SAME).format(
        run=_RUNS[record["command"]].format(date=record.get("date"), called_on=record.get("called_on")),
        rules=record["rules"],
        tables=verdict.tables,
        count=len(found.moved),
        version=shown(str(record["versions"].get("istmo"))),
        fingerprint=found.fingerprint,
    )
    print(done.in_language(options.lang))
    return CORRECTED if verdict.corrected else 0
