"""Reads the guides: Markdown files whose links and anchors work both in the repository and in the portal."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote

from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

_HERE = Path(__file__).parent
# A wheel carries the guides inside the package; a checkout has them under docs/.
FOLDER = _HERE / "pages" if (_HERE / "pages").is_dir() else _HERE.parents[1] / "docs" / "manual"
PICTURES = FOLDER / "imagenes"
INDEX = "README"
NAMES = ("primeros-pasos", "agente", "osom", "eor", "crie", "publico", "guardia")
OF_ROLE = {"agent": "agente", "osom": "osom", "eor": "eor", "crie": "crie", "stranger": "publico"}


@dataclass(frozen=True)
class GuideSection:
    """One task of a guide: a heading, and the text up to the next heading."""

    guide: str
    anchor: str
    level: int
    title: str
    text: str

    @property
    def url(self) -> str:
        return address(f"{self.guide}#{self.anchor}")


@dataclass(frozen=True)
class UserGuide:
    name: str
    title: str
    source: str
    tokens: Sequence[Token]
    """Of all that follows the title."""
    sections: Sequence[GuideSection]

    @property
    def url(self) -> str:
        return address(self.name)


def markdown() -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": False}).enable("table")


def address(target: str) -> str:
    """The portal's address of `guide` or `guide#anchor`."""
    name, _, anchor = target.partition("#")
    page = reverse("manual:index") if name == INDEX else reverse("manual:guide", args=[name])
    return f"{page}#{quote(anchor)}" if anchor else page


def anchor_of(title: str) -> str:
    """A heading's anchor, as repository hosts make it: lower case, with its accents and without its punctuation."""
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


@cache
def guide(name: str) -> UserGuide:
    source = (FOLDER / f"{name}.md").read_text(encoding="utf-8")
    _opening, title, _closing, *tokens = markdown().parse(source)
    return UserGuide(name, _plain(title), source, tokens, list(_sections(name, tokens)))


def _sections(name: str, tokens: Sequence[Token]) -> Iterator[GuideSection]:
    starts = [at for at, token in enumerate(tokens) if token.type == "heading_open"]
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False):
        title = _plain(tokens[start + 1])
        tokens[start].attrSet("id", anchor_of(title))
        text = " ".join(filter(None, map(_plain, tokens[start + 2 : end])))
        yield GuideSection(name, anchor_of(title), int(tokens[start].tag[1]), title, text)


def _plain(token: Token) -> str:
    if token.type == "inline":
        return "".join(map(_plain, token.children or ()))
    return {"softbreak": " ", "image": ""}.get(token.type, token.content)
