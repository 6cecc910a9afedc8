"""The note of the last backup. It is a file in the data folder, so that a backup writes nothing to the database."""

import json
import logging
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from portal.jobs.files import written_whole

log = logging.getLogger(__name__)


def _note() -> Path:
    return Path(settings.DATA_DIR, "last-backup.json")


def record(archive: Path) -> None:
    """Note that an archive has just been written. A data folder that cannot take the note does not spoil it."""
    try:
        facts = {"made_at": timezone.now().isoformat(), "archive": str(archive.resolve())}
        with written_whole(_note()) as draft:
            draft.write_text(json.dumps(facts), encoding="utf-8")
    except OSError as error:
        log.warning("The backup is whole, but `istmo doctor` will not know of it: %s", error)


def made_at() -> datetime | None:
    """When the last backup of this portal was made, if one is known."""
    try:
        return datetime.fromisoformat(json.loads(_note().read_bytes())["made_at"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
