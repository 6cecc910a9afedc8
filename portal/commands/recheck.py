"""Recheck every stored file's hash, the ledger against its sources, and what was derived from it.

Changes nothing. Names each fault that it finds and each amount that was never posted, and then exits 1.
"""

import argparse

from portal.commands.manage import require_portal
from portal.discovery import app_modules
from portal.problems import RunFailed
from portal.progress import share_of, terminal_progress
from portal.text import Text

_SOUND = Text(
    "All is sound: the ledger and {files} stored files were checked.",
    "Todo está en orden: se verificaron el libro mayor y {files} archivos almacenados.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(options: argparse.Namespace, *, omissions_fail: bool = True) -> None:
    """Check the stored files, then ask each app's `verify.py` for its `faults`, `omissions` and `reminders`.

    Without `omissions_fail`, amounts that were never posted are only listed, as they are no sign of damage.
    """
    require_portal()
    from portal.jobs.files import damaged
    from portal.jobs.models import StoredFile

    omitted: list[Text] = []
    reminders: list[Text] = []
    with terminal_progress(options.lang) as progress:
        found = damaged(share_of(progress, 0, 0.4))
        try:
            for module in app_modules("verify"):
                found += module.faults()
                omitted += module.omissions(share_of(progress, 0.4, 1))
                reminders += module.reminders()
        except OSError:
            # An app's recheck needed one of the damaged files, which are then the thing to report.
            if not found:
                raise
    if found or (omitted and omissions_fail):
        raise RunFailed(found + omitted + reminders)
    for text in (*(omitted or [_SOUND.format(files=StoredFile.objects.count())]), *reminders):
        print(text.in_language(options.lang))
