"""Restore a backup into an empty database, bring it up to this version, and recheck it.

DATABASE_URL and ISTMO_DATA_DIR say where to. Nothing is overwritten.
"""

import argparse
from pathlib import Path

from portal.commands import recheck
from portal.commands.manage import open_database
from portal.progress import terminal_progress
from portal.text import Text

_RESTORED = Text("Restored {path}.", "Se restauró {path}.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, help="what `istmo backup` wrote")


def run(options: argparse.Namespace) -> None:
    open_database()
    from portal.backups.archive import restore

    with terminal_progress(options.lang) as progress:
        restore(options.archive, progress)
    print(_RESTORED.format(path=options.archive).in_language(options.lang), flush=True)
    recheck.run(options, omissions_fail=False)
