"""Independent pieces of work, shared with copies of the process. Unlike threads, copies do not wait for each other."""

import os
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

from portal import startup
from portal.threads import cores, side_by_side


def in_order(function: Callable[[Any], Any], items: Sequence[Any], worthwhile: bool = True) -> Iterator[Any]:
    """A `map` over the processor's cores, whose results can be pickled.

    Only a calculation's own process is copied, and only on Linux. A server, or a program that imports Istmo, uses
    threads. If a copy fails, its share is done here, so an error is raised as it would have been.
    """
    if not (worthwhile and startup.is_only_calculating() and sys.platform == "linux"):
        with side_by_side(worthwhile) as each:
            yield from each(function, items)
        return
    size = max(-(-len(items) // cores()), 1)
    shares = [items[first : first + size] for first in range(size, len(items), size)]
    copies = [_copy_for(function, share) for share in shares]
    yield from map(function, items[:size])
    for share, copy in zip(shares, copies, strict=True):
        yield from (_results_of(*copy) if copy else []) or map(function, share)


def _copy_for(function: Callable[[Any], Any], share: Sequence[Any]) -> tuple[int, IO[bytes]] | None:
    """The copy's process id, and the pipe on which it answers. None if the system has no room for it."""
    answer, writer = (os.fdopen(end, mode) for end, mode in zip(os.pipe(), ("rb", "wb"), strict=True))
    with writer, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        try:
            process = os.fork()
        except OSError:
            answer.close()
            return None
        if process:
            return process, answer
        try:
            answer.close()
            writer.write(pickle.dumps([function(item) for item in share]))
            writer.flush()
            os._exit(0)
        finally:
            os._exit(1)


def _results_of(process: int, answer: IO[bytes]) -> list[Any]:
    with answer:
        content = answer.read()
    return [] if os.waitpid(process, 0)[1] else pickle.loads(content)
