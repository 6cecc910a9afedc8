"""Recheck the portal's data: every stored file's hash, the ledger, and what was derived from it.

Changes nothing. Names each fault that it finds, and then exits 1.
"""

import argparse

from portal.commands.manage import require_portal
from portal.discovery import app_modules
from portal.problems import RunFailed
from portal.progress import terminal_progress
from portal.text import Text

_SOUND = Text(
    "All is sound: the ledger and {files} stored files were checked.",
    "Todo está en orden: se verificaron el libro mayor y {files} archivos almacenados.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(options: argparse.Namespace) -> None:
    """Check the stored files, then call `problems()` in the `verify.py` of each app that has one."""
    require_portal()
    from portal.jobs.files import damaged
    from portal.jobs.models import StoredFile

    with terminal_progress(options.lang) as progress:
        found = damaged(progress)
    try:
        found += [problem for module in app_modules("verify") for problem in module.problems()]
    except OSError:
        # An app's recheck needed one of the damaged files, which are then the thing to report.
        if not found:
            raise
    if found:
        raise RunFailed(found)
    print(_SOUND.format(files=StoredFile.objects.count()).in_language(options.lang))
