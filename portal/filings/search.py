"""Finds a filing by its number or its title, among those that the user's party has been let into."""

from collections.abc import Iterator

from portal.accounts.models import User
from portal.filings.models import Docket
from portal.text import Text
from portal.web.finder import Hit, Hits, SearchQuery
from portal.web.language import say

_TITLE = Text("Filings", "Trámites")


def found(query: SearchQuery, user: User) -> Iterator[Hits]:
    rows = Docket.objects.visible_to(user).exclude(url="").order_by("-pk").values_list("title", "url")
    yield query.first(
        "filings", _TITLE, (Hit(say(title), url) for title, url in rows if query.matches(*title.values()))
    )
