"""What Windows asks of files: it reserves some names, and will not move a file that another program has open."""

import errno
import re
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from portal.text import Text

Result = TypeVar("Result")

_UNPORTABLE = re.compile(r'(con|prn|aux|nul|com\d|lpt\d) *(\..*)?|.*[<>:"\\|?*\x00-\x1f].*|.*[. ]|', re.I | re.S)
_PAUSES = (0.01, 0.05, 0.1, 0.25, 0.5, 1)
_LONGEST_PATH = 247
"""Of a folder, unless long paths are turned on. A file's may be twelve characters longer."""

_IN_USE = Text(
    "If a program such as Excel has it open, close it there and try again.",
    "Si un programa como Excel lo tiene abierto, ciérrelo e intente de nuevo.",
)
_TOO_LONG = Text(
    "The path may be too long for Windows. Use a folder nearer the drive's root.",
    "La ruta puede ser demasiado larga para Windows. Use una carpeta más cercana a la raíz de la unidad.",
)


def is_portable(path: str) -> bool:
    """Whether a relative path, written with `/`, names an ordinary file inside its folder on every system."""
    return not any(map(_UNPORTABLE.fullmatch, path.split("/")))


def patiently(action: Callable[[], Result]) -> Result:
    """Move or read a file. On Windows, try for two seconds: a reader or a virus scanner may have it for a moment."""
    for pause in _PAUSES if _is_windows() else ():
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def remedy_for(error: OSError) -> Text | None:
    """What to do about an error whose own words, on Windows, hide the cause."""
    if not _is_windows():
        return None
    if isinstance(error, PermissionError):
        return _IN_USE
    longest = max(len(str(name or "")) for name in (error.filename, error.filename2))
    return _TOO_LONG if error.errno == errno.ENAMETOOLONG or longest > _LONGEST_PATH else None


def _is_windows() -> bool:
    return sys.platform == "win32"
