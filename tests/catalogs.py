"""Finds the interface's messages. `python -m tests.catalogs [FOLDER...]` prints those that lack their Spanish."""

import io
import sys
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
FOLDERS = ("portal", "auctions", "settlement", "reports", "templates")
KEYWORDS = DEFAULT_KEYWORDS | {f"{name}_lazy": DEFAULT_KEYWORDS[name] for name in ("gettext", "ngettext", "pgettext")}


def files(pattern, folders=FOLDERS):
    return [path for folder in folders for path in sorted((ROOT / folder).rglob(pattern))]


def used(folders=FOLDERS):
    """Each message's id and context."""
    for path in (*files("*.py", folders), *files("*.html", folders), *files("*.txt", folders)):
        source = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            source = "\n".join(line.strip() for line in templatize(source).splitlines())
        elif "gettext" not in source:
            continue
        for _, message, _, context in extract("python", io.BytesIO(source.encode()), KEYWORDS):
            yield message, context


def translated():
    """Each catalogue's path, with each of its messages."""
    for path in files("*.po"):
        with path.open("rb") as file:
            yield from ((path, message) for message in read_po(file) if message.id)


def missing(folders=FOLDERS):
    known = {(message.id, message.context) for _, message in translated() if all(message.string) and message.string}
    return [found for found in dict.fromkeys(used(folders)) if found not in known]


if __name__ == "__main__":
    catalog = Catalog(locale="es")
    for message, context in missing(sys.argv[1:] or FOLDERS):
        catalog.add(message, context=context)
    write_po(sys.stdout.buffer, catalog, omit_header=True, width=None)
