"""Recheck the portal's data: every stored file's hash, the ledger, and what was derived from it.

Changes nothing. Names each fault that it finds, and then exits 1.
"""

import argparse

from portal.commands.manage import require_portal
from portal.problems import RunFailed
from portal.progress import terminal_progress
from portal.text import Text

_SOUND = Text(
    "All is sound: {files} stored files and {postings} postings were checked.",
    "Todo está en orden: se verificaron {files} archivos almacenados y {postings} asientos.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(options: argparse.Namespace) -> None:
    require_portal()
    from portal.jobs.files import damaged
    from portal.jobs.models import StoredFile
    from settlement.ledger import verify
    from settlement.ledger.models import Posting

    with terminal_progress(options.lang) as progress:
        found = damaged(progress)
    try:
        found += verify.problems()
    except OSError:
        # An app's recheck needed one of the damaged files, which are then the thing to report.
        if not found:
            raise
    if found:
        raise RunFailed(found)
    print(_SOUND.format(files=StoredFile.objects.count(), postings=Posting.objects.count()).in_language(options.lang))
