"""Holds the Spanish guides to the portal as it is: their links, their pictures, its pages, its menu and its labels."""

import re
from fnmatch import fnmatchcase

import pytest
from django.contrib.auth.models import AnonymousUser

from portal.manual import guides
from portal.manual.menu_paths import ARROW, menu_paths
from portal.manual.rendering import label_at, link_target
from portal.manual.routes import SECTIONS_OF_ROUTES, section_for
from tests.access.test_every_route import routes
from tests.catalogs import files

ALL = (guides.INDEX, *guides.NAMES)
PAGES = [name for name, _address in routes() if not name.startswith("api:")]
USERS = ("agent", "osom", "eor", "crie")
READERS = {name: (role,) for role, name in guides.OF_ROLE.items()} | {"primeros-pasos": USERS, "guardia": ("eor",)}
"""Whose menu each guide describes. The index is for strangers too."""


def lines(name):
    return [token.children for token in guides.guide(name).tokens if token.type == "inline"]


def tokens(name, kind):
    return [token for line in lines(name) for token in line if token.type == kind]


def labels(name):
    return {label for line in lines(name) for at in range(len(line)) if (label := label_at(line, at))}


def test_every_link_and_every_line_of_the_routes_leads_to_a_section():
    assert {path.stem for path in guides.FOLDER.glob("*.md")} == set(ALL)
    sections = [f"{name}#{section.anchor}" for name in ALL for section in guides.guide(name).sections]
    assert len(sections) == len(set(sections))
    links = {link_target(link, name) for name in ALL for link in tokens(name, "link_open")}
    assert links >= set(guides.NAMES)
    assert (links | set(" ".join(SECTIONS_OF_ROUTES.values()).split())) - {*ALL, *sections} == set()


def test_every_picture_exists_is_described_and_is_one_that_the_script_takes():
    shown = [picture for name in ALL for picture in tokens(name, "image")]
    stored = list(guides.PICTURES.iterdir())
    assert {picture.attrs["src"] for picture in shown} == {f"imagenes/{path.name}" for path in stored}
    assert all(picture.content for picture in shown)
    script = (guides.FOLDER.parent / "pictures.py").read_text(encoding="utf-8")
    assert [path.name for path in stored if f'"{path.stem}"' not in script] == []
    assert sum(path.stat().st_size for path in stored) < 2_500_000


def test_every_page_has_a_section_and_no_line_is_for_a_page_that_is_gone():
    assert [name for name in PAGES if section_for(name, "stranger") is None] == []
    names = [*PAGES, "registry:contracts"]
    patterns = " ".join(SECTIONS_OF_ROUTES).split()
    assert [pattern for pattern in patterns if not any(fnmatchcase(name, pattern) for name in names)] == []


def test_every_path_through_the_menu_is_one_that_the_guides_readers_can_follow(cast):
    paths = {role: menu_paths(getattr(cast, role)) for role in USERS} | {"stranger": menu_paths(AnonymousUser())}
    named = [(name, role, label) for name in ALL for role in READERS.get(name, paths) for label in labels(name)]
    assert ("agente", "agent", "Preparar el día → Declarar y ofertar → Ofertas") in named
    assert [(name, role, label) for name, role, label in named if ARROW in label and label not in paths[role]] == []


@pytest.fixture(scope="module")
def spanish():
    """Every string in the catalogues, and in the sources that carry their own Spanish."""
    sources = (path.read_text(encoding="utf-8") for path in files("*.py") if "migrations" not in path.parts)
    texts = [text for text in sources if "Text" in text] + [path.read_text(encoding="utf-8") for path in files("*.po")]
    return {string for text in texts for string in re.findall(r'"([^"\n]*)"', text)}


def test_every_other_name_in_bold_is_in_the_interface(spanish):
    named = [(name, label) for name in ALL for label in labels(name) if ARROW not in label]
    assert ("agente", "Enviar la solicitud sellada") in named
    formats = {"PDF", "Excel"}
    assert [(name, label) for name, label in named if label not in spanish and label not in formats] == []
