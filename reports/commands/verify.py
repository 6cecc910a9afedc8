"""Repeat a published day or auction from its bundle, and name any figure that differs.

Needs no network. Exits 0 if every hash and every figure agrees, 1 if not, and 2 if the file is not a bundle.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.problems import RunFailed
from portal.progress import terminal_progress
from portal.text import Text
from reports.bundles.offline.format import read_bundle

_SHOWN = 50
_SAME = Text(
    "Verified: {run} under {rules} gives the same figures in all {tables} tables.\nFingerprint: {fingerprint}",
    "Verificado: {run} con {rules} da las mismas cifras en las {tables} tablas.\nHuella: {fingerprint}",
)
_RUNS = {
    "day": Text("the day {date}", "el día {date}"),
    "auction": Text("the auction called on {called_on}", "la subasta convocada el {called_on}"),
}
_MORE = Text("… and {count} more; --all lists them.", "… y {count} más; --all las muestra.")
_FAILED = Text("NOT verified. Differences: {count}.", "NO verificado. Diferencias: {count}.")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE.zip", help="as downloaded from the portal")
    parser.add_argument("--fingerprint", default="", metavar="SHA256", help="the one that the portal shows for it")
    parser.add_argument("--all", action="store_true", help=f"list every difference, not only the first {_SHOWN}")


def run(options: Namespace) -> None:
    bundle = read_bundle(options.bundle, options.bundle.name)
    from reports.bundles.offline.verifying import verify  # The engines load slowly, and a bad file needs none.

    with terminal_progress(options.lang) as progress:
        verdict = verify(bundle, options.fingerprint, progress)
    for note in verdict.notes:
        print(note.in_language(options.lang), file=sys.stderr)
    if count := len(verdict.differences):
        listed = verdict.differences[: None if options.all else _SHOWN]
        more = [_MORE.format(count=count - len(listed))] if count > len(listed) else []
        raise RunFailed([*listed, *more, _FAILED.format(count=count)])
    record = bundle.record
    name = _RUNS[record["command"]].format(date=record.get("date"), called_on=record.get("called_on"))
    done = _SAME.format(run=name, rules=record["rules"], tables=verdict.tables, fingerprint=bundle.fingerprint)
    print(done.in_language(options.lang))
