from collections import defaultdict

from tests import catalogs


def test_every_message_has_its_spanish():
    assert catalogs.missing() == []


def test_no_catalogue_keeps_a_message_that_nothing_shows():
    used = set(catalogs.used())
    assert [(path, m.id) for path, m in catalogs.translated() if (m.id, m.context) not in used] == []


def test_a_message_has_one_translation():
    """Django merges the catalogues, so a second meaning needs a context."""
    found = defaultdict(set)
    for _, message in catalogs.translated():
        found[message.id, message.context].add(message.string)
    assert {key: strings for key, strings in found.items() if len(strings) > 1} == {}
