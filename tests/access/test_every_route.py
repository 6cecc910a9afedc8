"""Tries every route with every role and as a stranger, against the tables beside this file.

A table has a line for each route: `"name" = "who may read"`, or `"who may read / who may write"`. With no second half,
whoever reads may also write. `users` stands for the four roles, and `anyone` adds strangers.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

import pytest
from django.urls import URLResolver, get_resolver

from portal.web import errors

ROLES = ("agent", "osom", "eor", "crie")
GROUPS = {"users": ROLES, "anyone": (*ROLES, "stranger")}
EXAMPLES = {"day": "2021-01-15", "month": "2021-01", "sheet": "csv", "uuid": "00000000-0000-0000-0000-000000000000"}
TABLES = {path.stem: tomllib.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.toml"))}


def routes(patterns=None, prefix="/", namespace=""):
    """Each route's name, with an address that leads to it."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + re.sub(r"<(?:(\w+):)?\w+>", lambda m: EXAMPLES.get(m[1], "9"), str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, address, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield f"{namespace}{entry.name}", address


@cache
def routes_of(table):
    return [(name, address) for name, address in routes() if name in TABLES[table]]


@pytest.fixture
def _quick_refusals(settings, monkeypatch):
    """Most of the answers are the same few error pages, so each is drawn once. Sessions are kept in memory."""
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.cache"
    draw, drawn = errors.render_to_string, {}

    def draw_once(template, context, request):
        if context["status"] not in drawn:
            drawn[context["status"]] = draw(template, context, request)
        return drawn[context["status"]]

    monkeypatch.setattr(errors, "render_to_string", draw_once)


def allowed(line, method):
    words = line.split("/")[0 if method == "get" else -1].split()
    return {role for word in words for role in GROUPS.get(word, (word,))}


def test_every_route_is_in_a_table():
    assert {name for name, _ in routes()} == {name for table in TABLES.values() for name in table}


def test_strangers_reach_only_the_public_api_and_the_schema():
    lines = {name: line for table in TABLES.values() for name, line in table.items()}
    for name, address in routes():
        if address.startswith("/api/v1/") and not address.startswith(("/api/v1/public/", "/api/v1/schema/")):
            assert "stranger" not in allowed(lines[name], "get") | allowed(lines[name], "post"), name


@pytest.mark.usefixtures("_quick_refusals")
@pytest.mark.parametrize("role", GROUPS["anyone"])
@pytest.mark.parametrize("table", TABLES)
def test_a_route_admits_only_its_roles(table, role, cast, client_of):
    user, wrong = getattr(cast, role, None), []
    client = client_of(user)
    for name, address in routes_of(table):
        for method in ("get", "post"):
            if user and "_auth_user_id" not in client.session:
                client = client_of(user)
            response = getattr(client, method)(address)
            denied = response.status_code in (401, 403) or response.get("Location", "").startswith("/login/?next=")
            if denied == (role in allowed(TABLES[table][name], method)) or response.status_code >= 500:
                wrong.append((name, method, response.status_code))
    assert wrong == []
