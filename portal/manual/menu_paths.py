"""The ways through the menu that a guide may name, such as «Preparar el día → Declarar y ofertar → Ofertas»."""

from typing import Any

from django.utils import translation

from portal.web.language import say
from portal.web.menu_plan import PLACES, SECTIONS
from portal.web.navigation import entries_for, place_name

ARROW = " → "


def menu_paths(user: Any) -> dict[str, str]:
    """The address at the end of each path that a user can follow, by the path's words in Spanish.

    A path is a section and one of its links, with or without a tab; or a link and one of its tabs.
    """
    paths: dict[str, str] = {}
    with translation.override("es"):
        for entry, url in entries_for(user):
            section, place = say(SECTIONS[PLACES[entry.place].section]), place_name(entry.place, user)
            for words in ((section, place), (section, place, say(entry.label)), (place, say(entry.label))):
                paths.setdefault(ARROW.join(words), url)
    return paths
