"""What makes a process of the `istmo` command start and end quickly. A program that imports Istmo is left as it is."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import LazyLoader, find_spec, module_from_spec

_UNUSED_NUMPY = ("f2py", "testing", "polynomial", "ctypeslib")
"""SciPy copies every name of NumPy's, which loads these: a Fortran wrapper and a test suite among them."""
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
_is_the_command = False


@contextmanager
def loading() -> Iterator[None]:
    """Hold off Python's garbage collector while modules are imported, which speeds the start.

    Modules last as long as the process, so the collector need not search them: now, later, or on exit.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()


def load_numpy() -> None:
    """Import NumPy the quick way: with one BLAS thread, as every calculation asks, and its rare parts on first use.

    Otherwise OpenBLAS starts a thread for each core, and they spin while the other modules load. Arrow, which loads
    later, is told to share NumPy's memory: its own allocator takes huge pages, which the system must first clear.
    """
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    for part in _UNUSED_NUMPY:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)


def is_only_calculating() -> bool:
    """Whether this process is the `istmo` command, with no server and no database in it."""
    return _is_the_command and "django" not in sys.modules


def run_and_leave(program: Callable[[], int]) -> int:
    """Run a command and return its status, arranging for the process to end quickly.

    A calculation's process ends without freeing its modules one by one, once all other exit handlers have run. One that
    loaded Django ends in the usual way, which closes its databases.
    """
    global _is_the_command
    _is_the_command = True
    status: int | None = None

    @atexit.register
    def leave() -> None:
        if status is not None and is_only_calculating():
            with suppress(OSError, ValueError, AttributeError):
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status)

    status = program()
    return status
