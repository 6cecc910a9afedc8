"""Write the portal's database and stored files to one archive, while it runs.

Each file is checked against its hash as it is copied. If one is already lost or altered, the archive is written
without it, and the command names it and exits 1.
"""

import argparse
from pathlib import Path

from portal.commands.manage import require_portal
from portal.problems import Refused, RunFailed
from portal.progress import terminal_progress
from portal.text import Text

_WRITTEN = Text("Wrote {path} ({size:.1f} MB).", "Se escribió {path} ({size:.1f} MB).")
_NO_FOLDER = Text("There is no folder {folder}. Create it first.", "La carpeta {folder} no existe. Créela antes.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, help="the ZIP file to create")


def run(options: argparse.Namespace) -> None:
    if not options.archive.parent.is_dir():
        raise Refused(_NO_FOLDER.format(folder=options.archive.parent))
    require_portal()
    from portal.backups.archive import back_up

    with terminal_progress(options.lang) as progress:
        lost = back_up(options.archive, progress)
    print(_WRITTEN.format(path=options.archive, size=options.archive.stat().st_size / 2**20).in_language(options.lang))
    if lost:
        raise RunFailed(lost)
