"""XML read as a stream, with no entities and no deep nesting."""

from collections.abc import Callable, Iterable
from typing import Any
from xml.parsers import expat

from portal.tables import bounds
from portal.tables.faults import refuse
from portal.text import Text

Start = Callable[[str, dict[str, str]], None]
End = Callable[[str, str], None]

_LONGEST_TAG = 2 * bounds.MEGABYTE

_DOCTYPE = Text(
    "The XML declares a document type or entities, which are not accepted.",
    "El XML declara un tipo de documento o entidades, que no se admiten.",
)
_NO_DOCTYPE = Text("Delete the <!DOCTYPE> declaration.", "Elimine la declaración <!DOCTYPE>.")
_DEEP = Text("The XML is nested more than {depth} levels deep.", "El XML tiene más de {depth} niveles de anidamiento.")
_LONG = Text(
    "The XML has a tag or a text that is far too long.", "El XML tiene una etiqueta o un texto demasiado largo."
)
_EXPORT_AGAIN = Text("Save or export the file again.", "Guarde o exporte el archivo de nuevo.")


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


class Walker:
    """Calls `start(name, attributes)` and `end(name, text)` for each element, by its name without a prefix.

    `walk` raises `expat.ExpatError` for XML that is not well formed.
    """

    def __init__(self, file: str, encoding: str | None = None) -> None:
        self.file = file
        self._parser = expat.ParserCreate(encoding)
        self._parser.buffer_text = True

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def walk(self, chunks: Iterable[bytes], start: Start, end: End, text: Callable[[str], None] | None = None) -> None:
        """Parse the chunks. `text`, if given, is told of each piece of text, wherever it stands among the elements."""
        parser, names, depth = self._parser, _LocalNames(), 0
        pieces: list[str] = []

        def opened(name: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            if depth > bounds.XML_DEPTH:
                refuse(_DEEP.format(depth=bounds.XML_DEPTH), _EXPORT_AGAIN, self.file)
            pieces.clear()
            start(names[name], attributes)

        def closed(name: str) -> None:
            nonlocal depth
            depth -= 1
            end(names[name], "".join(pieces))
            pieces.clear()

        def doctype(*_: Any) -> None:
            refuse(_DOCTYPE, _NO_DOCTYPE, self.file)

        parser.StartDoctypeDeclHandler = doctype
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = text or pieces.append
        fed = 0
        for chunk in chunks:
            parser.Parse(chunk, False)
            fed += len(chunk)
            if max(fed - parser.CurrentByteIndex, sum(map(len, pieces))) > _LONGEST_TAG:
                refuse(_LONG, _EXPORT_AGAIN, self.file)
        parser.Parse(b"", True)
