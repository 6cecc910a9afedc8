"""Damages a sound file at random, in ways that get past its outer layers: inside archives, by value and by line."""

import re

from portal.tables.archive import ZIP_ERRORS
from tests.tables.files import parts_of, zipped

AWKWARD = [
    *("", " ", "0", "-0", "-1", "1", "2", "23", "24", "0.0005", "1e-320", "1e308", "1e999", "nan", "inf", "9" * 19),
    *("9" * 5000, "999999", "1,234", "1.234,5", "(5)", "$", "٣", "²", "½", "1_0", "0x10", "TRUE", "null", "[]", "{}"),
    *('"', "'", "''", "{0}", "{x", "%s", "\\", "/", "../x", "=1+1", "'=1", '="0"', "@", "#N/A", "<", "&#1;", "&amp;"),
    *("\x00", "\x01", "\x1b[2J", "\x85", "\u2028", "\u202e", "\ufeff", "\u0301", "ß", "İ", "😀", "_x0000_", "_xD800_"),
    *("\\ud800", "\n", "\r", "\t", ";", ",", "|", "a" * 300, "31/02/2021", "0001-01-01", "9999-12-31", "2021-13"),
    *("24:00", "2021-01-15 23:59:60", "2021-01-15T00:00+99", "44211", "si", "i", "r", "CF", "CNFFF", "Q", "A1", "XFD1"),
]
_VALUE = re.compile(rb"[^,;\t\r\n<>\"'=]+")
_XML_VALUE = re.compile(rb'(?<=>)[^<>]+(?=<)|(?<==")[^"]*(?=")')
_XML_ELEMENT = re.compile(rb"<(\w+)\b[^<>]*(?:/>|>.{0,600}?</\1>)", re.DOTALL)
_LINE = re.compile(rb"[^\n]*\n")
_READ_PARTS = re.compile(r"sheet\d+\.xml$|sharedStrings|content\.xml|^(?!.*\.(xml|rels)$)")


def mutated(content, random, change_bytes=None, by_bytes=0.1):
    """`by_bytes` is the share of changes that heed no structure, and `change_bytes` makes them in place of ours."""
    change_bytes = change_bytes or _bytes
    if content.startswith(b"PK\x03\x04") and random.random() < 0.95:
        try:
            parts = parts_of(content)
        except ZIP_ERRORS:
            return change_bytes(content, random)
        if parts:
            (name,) = random.choices(list(parts), [8 if _READ_PARTS.search(name) else 1 for name in parts])
            if random.random() < 0.03:
                del parts[name]
            else:
                parts[name] = mutated(parts[name], random, change_bytes, by_bytes)
        return zipped(parts)
    markup, draw = content.startswith(b"<"), random.random()
    if draw < by_bytes or content.startswith((b"PK", b"\xd0\xcf")):
        return change_bytes(content, random)
    if draw < by_bytes + 0.2:
        return _rearranged(content, _XML_ELEMENT if markup else _LINE, random)
    return _respelt(content, _XML_VALUE if markup else _VALUE, random)


def _respelt(content, pattern, random):
    """One value, or every value like it, becomes an awkward one or another of the file's own."""
    if not (values := list(pattern.finditer(content))):
        return content
    chosen, draw = random.choice(values), random.random()
    new = random.choice(values)[0] if draw < 0.3 else random.choice(AWKWARD).encode()
    new = chosen[0] + new if draw > 0.9 else new
    if random.random() < 0.2:
        return pattern.sub(lambda value: new if value[0] == chosen[0] else value[0], content)
    return content[: chosen.start()] + new + content[chosen.end() :]


def _rearranged(content, pattern, random):
    if not (pieces := list(pattern.finditer(content, random.randrange(len(content) + 1)))):
        return content
    first, other = pieces[0], random.choice(pieces)
    if random.random() < 0.2:
        return content[: first.start()] + content[other.end() :]
    return content[: first.start()] + random.choice([b"", first[0] * 2, other[0]]) + content[first.end() :]


def _bytes(content, random):
    place = random.randrange(len(content) + 1)
    if random.random() < 0.2:
        return content[:place]
    return (
        content[:place] + random.randbytes(size := random.randint(1, 4)) + content[place + random.choice([0, size]) :]
    )
