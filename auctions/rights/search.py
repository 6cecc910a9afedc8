"""Finds a call for rights by its code."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from auctions.rights.models import Call
from portal.accounts.models import User
from portal.web.finder import Hit, Hits, SearchQuery


def found(query: SearchQuery, user: User) -> Iterator[Hits]:
    calls = (call for call in Call.objects.visible_to(user).defer("warnings") if query.matches(call.code))
    hits = ((call.code, Hit(call.code, call.get_absolute_url(), call.get_state_display())) for call in calls)
    yield query.best("calls", _("Auctions"), hits)
