"""What a dispatch and a week's curves share: uploads become a case folder, and a job keeps its results once."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from django.db import transaction

from portal.jobs.files import scratch_case
from portal.progress import Progress
from portal.steps.step import File
from portal.steps.versions import DayVersion
from portal.tables import bounds
from portal.tables.read_log import recording
from portal.tables.workbook_formats import format_of
from portal.text import Text


def case_files(uploaded: Mapping[str, File | None]) -> dict[str, bytes]:
    """Each upload, under the name of its table."""
    files = {}
    for table, file in uploaded.items():
        if file:
            bounds.require_within(len(file[1]), bounds.FORM_BYTES, bounds.BYTES_UNIT, file[0])
            files[f"{table}.{format_of(file[1])}"] = file[1]
    return files


def solve_version(
    version: DayVersion,
    run_folder: Callable[[Path, Path, Progress], Any],
    progress: Progress,
    field: str,
    figure: Callable[[Any], int],
) -> None:
    """Run the stored case of a dispatch or of a week's curves, and keep its results, only once.

    The row's `field` is None until then, and afterwards has the `figure` of its result. Its warnings also name whatever
    was not read in its files.
    """
    with scratch_case(version.files("inputs")) as (case, out), recording(alone=True) as reading:
        result = run_folder(case, out, progress)
        files = {path.name: path.read_bytes() for path in sorted(out.iterdir())}
    unread = [Text(note.describe("en"), note.describe("es")) for note in reading.unread]
    found = {field: figure(result), "warnings": [text.as_json() for text in (*unread, *result.warnings)]}
    with transaction.atomic():
        if version.of_the_day.filter(pk=version.pk, **{field: None}).update(**found):
            version.keep("results", files)
