"""Run a day or an auction, and pack its inputs and results for `istmo verify`.

The portal does this for all that it publishes. Guarantee balances stay out of the bundle.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.bundles import bundle
from portal.progress import terminal_progress
from portal.text import Text

_DONE = Text("The bundle is {out}\nFingerprint: {fingerprint}", "El paquete es {out}\nHuella: {fingerprint}")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="the case folder of a day or of an auction")
    parser.add_argument("--out", type=Path, required=True, metavar="BUNDLE.zip", help="the file to write")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        packed = bundle(options.case, progress=progress)
    packed.write(options.out)
    print(_DONE.format(out=options.out, fingerprint=packed.fingerprint).in_language(options.lang))
