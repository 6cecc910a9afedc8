from datetime import datetime
from html.parser import HTMLParser

import pytest
from django.contrib.auth.models import AnonymousUser

from portal import clock
from portal.market import MARKET_TIME
from portal.web import navigation
from portal.web.menu_plan import PLACES, SECTIONS


class Links(HTMLParser):
    """The links of a page, under the id of the `nav` that holds each, and its date pickers."""

    def __init__(self, response):
        super().__init__()
        self.under, self.dates, self.inside = {"menu": [], "tabs": []}, [], None
        assert response.status_code == 200
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "nav":
            self.inside = attributes.get("id")
        elif tag == "a":
            self.under.setdefault(self.inside, []).append(attributes["href"])
        elif tag == "input" and attributes.get("type") == "date" and attributes["name"] in ("date", "day"):
            self.dates.append(attributes.get("value"))

    def handle_endtag(self, tag):
        if tag == "nav":
            self.inside = None


def test_every_entry_has_a_place_and_there_are_seven_sections():
    assert len(SECTIONS) <= 7
    assert {entry.place for entry, _url, _view in navigation._entries()} == set(PLACES)
    assert {place.section for place in PLACES.values()} == set(SECTIONS)


@pytest.mark.parametrize("role", ["agent", "osom", "eor", "crie", None])
def test_the_menu_is_short_and_its_tabs_reach_every_page(cast, client_of, role):
    user = role and getattr(cast, role)
    client = client_of(user)
    menu = Links(client.get("/desk/" if user else "/login/")).under["menu"]
    assert len(menu) <= (20 if role in ("agent", None) else len(PLACES))
    entries = navigation.entries_for(user or AnonymousUser())
    shared = {entry.place for entry, url in entries if url not in menu}
    reached = set(menu)
    for url in (url for entry, url in entries if url in menu and entry.place in shared):
        reached.update(link.partition("?")[0] for link in Links(client.get(url, follow=True)).under["tabs"])
    assert reached == {url for _entry, url in entries}


def test_the_chosen_date_is_kept_from_page_to_page_until_the_day_ends(cast, client_of):
    client = client_of(cast.agent)
    with clock.stopped_at(datetime(2021, 1, 14, 9, tzinfo=MARKET_TIME)):
        assert not any("date=" in link for link in Links(client.get("/desk/")).under["menu"])
        assert Links(client.get("/submissions/?date=2021-01-20", follow=True)).dates == ["2021-01-20"]
        dated = [link for link in Links(client.get("/account/")).under["menu"] if "?" in link]
        assert len(dated) >= 4
        for link in dated:
            assert Links(client.get(link, follow=True)).dates == ["2021-01-20"], link

        # A page reached by a link names its own day, and the menu follows it.
        assert "/guarantees/?date=2021-01-22" in Links(client.get("/submissions/2021-01-22/")).under["menu"]
        assert client.get("/submissions/").url == "/submissions/2021-01-15/"
        assert client.get("/submissions/?day=2021-01-21").url == "/submissions/2021-01-21/"
    with clock.stopped_at(datetime(2021, 1, 15, 9, tzinfo=MARKET_TIME)):
        assert not any("date=" in link for link in Links(client.get("/desk/")).under["menu"])
