from django.utils.module_loading import import_string

from portal.publication import FOLLOWERS


def test_what_follows_a_publication_is_what_the_one_list_says_and_in_its_order():
    for signal, followers in FOLLOWERS.items():
        connected, _ = import_string(signal)._live_receivers(None)
        assert connected == [import_string(path) for path in followers]
