"""Draws a guide as HTML, with the portal's addresses for its links, its pictures and its paths through the menu."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from portal.manual.guides import PICTURES, UserGuide, address, markdown


def to_html(guide: UserGuide, paths: Mapping[str, str]) -> SafeString:
    """`paths` are the reader's `menu_paths`. Those that the guide names become links."""
    writer = _writer()
    return mark_safe(writer.renderer.render(guide.tokens, writer.options, {"guide": guide.name, "paths": paths}))


def label_at(tokens: Sequence[Token], at: int) -> str | None:
    """The words of the interface that begin at a token. A guide marks them `**so**`, and mere emphasis `__so__`."""
    if (tokens[at].type, tokens[at].markup) != ("strong_open", "**"):
        return None
    end = next(later for later in range(at, len(tokens)) if tokens[later].type == "strong_close")
    return "".join(token.content or " " for token in tokens[at + 1 : end])


def link_target(token: Token, guide: str) -> str:
    """Where a link of this guide leads, as `guide` or `guide#anchor`."""
    page, mark, anchor = unquote(str(token.attrs["href"])).partition("#")
    return (page.removesuffix(".md") or guide) + mark + anchor


@cache
def _writer() -> MarkdownIt:
    writer = markdown()
    writer.add_render_rule("table_open", lambda *_: '<div class="table" tabindex="0"><table>')
    writer.add_render_rule("table_close", lambda *_: "</table></div>")
    for kind, rule in {"link_open": _link, "image": _picture, "strong_open": _label, "strong_close": _end}.items():
        writer.add_render_rule(kind, rule)
    return writer


def _link(_renderer: Any, tokens: Sequence[Token], at: int, _options: Any, env: dict[str, Any]) -> str:
    return format_html('<a href="{}">', address(link_target(tokens[at], env["guide"])))


def _label(_renderer: Any, tokens: Sequence[Token], at: int, _options: Any, env: dict[str, Any]) -> str:
    url = env["paths"].get(label_at(tokens, at))
    env["closing"] = "</a></strong>" if url else "</strong>"
    return format_html('<strong><a href="{}">', url) if url else "<strong>"


def _end(_renderer: Any, _tokens: Sequence[Token], _at: int, _options: Any, env: dict[str, Any]) -> str:
    return env["closing"]


def _picture(_renderer: Any, tokens: Sequence[Token], at: int, _options: Any, _env: dict[str, Any]) -> str:
    """With its size, so that a jump to an anchor stays put while the pictures above it load."""
    name = PurePosixPath(str(tokens[at].attrs["src"])).stem
    return format_html(
        '<a class="picture" href="{0}"><img src="{0}" alt="{1}" width="{2}" height="{3}" loading="lazy"></a>',
        reverse("manual:picture", args=[name]),
        tokens[at].content,
        *_size(name),
    )


@cache
def _size(name: str) -> tuple[int, int]:
    from PIL import Image

    with Image.open(PICTURES / f"{name}.webp") as picture:
        return picture.size
