"""The terminal that a command talks to: its user's language, and the letters that it can show."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

LANGUAGES = ("en", "es")

_PLAIN_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("«»“”", '"'),
    **{"≥": ">=", "≤": "<=", "≠": "!=", "≈": "~", "→": "->", "←": "<-", "×": "x", "∞": "inf", "…": "..."},
}
_WINDOWS_SPANISH = 0x0A


def language_of(arguments: Sequence[str]) -> str:
    """The language that `--lang` asks for, or else the environment's, or else the system's.

    It is needed before the arguments are parsed, since parsing may print the help or an error.
    """
    words = [part for word in arguments for part in (word.split("=", 1) if word.startswith("--lang=") else [word])]
    asked = [value for option, value in pairwise(words) if option == "--lang"]
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    # As in GNU's programs, LANGUAGE is a list of preferences, which the plain C locale overrides.
    preferred = [] if locale in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")
    for name in (*reversed(asked), os.environ.get("ISTMO_LANG", ""), *preferred, locale or _system_language()):
        if (language := re.split("[-_.@]", name.strip().lower())[0]) in LANGUAGES:
            return language
    return "en"


def _system_language() -> str:
    """Windows keeps its display language outside the environment."""
    if sys.platform == "win32":
        import ctypes

        return "es" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_SPANISH else "en"
    return ""


def print_any_text() -> None:
    """Have output in a legacy code page, as in a pipe on Windows, spell out the signs that it lacks, and never fail."""
    codecs.register_error("istmo-plain", _in_plain_signs)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not codecs.lookup(stream.encoding).name.startswith("utf"):
            stream.reconfigure(errors="istmo-plain")


def _in_plain_signs(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(sign: str) -> str:
    """A letter loses its accent. Anything unknown becomes its code, so that no two figures or codes look alike."""
    bare = unicodedata.normalize("NFD", sign)[0]
    return _PLAIN_SIGNS.get(sign) or (" " if sign.isspace() else bare.encode("ascii", "backslashreplace").decode())


def read_line() -> str:
    """A line of standard input, in UTF-8 or else in the console's code page. PowerShell may put a mark before it."""
    if not isinstance(sys.stdin, io.TextIOWrapper):
        return sys.stdin.readline().rstrip("\r\n")
    line = sys.stdin.buffer.readline().rstrip(b"\r\n")
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode("cp1252" if sys.stdin.encoding.lower().startswith("utf") else sys.stdin.encoding, "replace")
