"""How long work reports how far it has come, to a terminal or to a job's page."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from portal.text import Text

Progress = Callable[[float, Text], None]
"""Called with the fraction done, from 0 to 1, and the name of the current stage."""


def silent(fraction: float, step: Text) -> None:
    """The `Progress` of a caller who is not watching."""


def share_of(progress: Progress, start: float, end: float) -> Progress:
    """A `Progress` for one stage that fills `start` to `end` of the whole."""
    return lambda fraction, step: progress(start + fraction * (end - start), step)


@contextmanager
def terminal_progress(language: str) -> Iterator[Progress]:
    """A bar on standard error when that is a terminal; nothing in a pipe or a log."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda fraction, step: bar.update(task, completed=fraction, description=step.in_language(language))
