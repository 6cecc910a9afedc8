"""Whatever changes the market's data is a step, so that its page and its API route cannot come to differ."""

from django.urls import URLResolver, get_resolver

WRITING = ("post", "put", "patch", "delete")
ONES_OWN = {"notices:read-all", "notices:mail", "api:notices-mail", "web:language"}
STORE_NOTHING = {
    "demo:history",
    "web:health",
    "calls:minimum",
    "dispatches:tolls",
    "api:dispatches-tolls",
    "api:public-call-minimum",
}


def views(patterns=None, namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from views(entry.url_patterns, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield f"{namespace}{entry.name}", getattr(entry.callback, "view_class", None)


def writers():
    """Each way to write, with its step or None. A function view may take any method, and so counts as one."""
    for name, view in views():
        if view is None:
            yield name, None, None
        for method in (getattr(view, word) for word in WRITING if hasattr(view, word)):
            yield name, view, getattr(method, "step", getattr(view, "step", None))


def is_of_accounts(name, view):
    return name.startswith("accounts:") or (view and view.__module__ == "portal.accounts.api")


def test_every_route_that_writes_is_a_step():
    plain = {name for name, view, step in writers() if not step and not is_of_accounts(name, view)}
    assert plain == ONES_OWN | STORE_NOTHING


def test_only_a_steps_roles_may_write_to_its_views():
    assert [name for name, view, step in writers() if step and (view.write_roles or view.roles) != step.roles] == []
