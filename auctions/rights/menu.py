from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy

from auctions.rights.models import Call
from portal.accounts.models import Role, User
from portal.market import period_start
from portal.web.navigation import MenuEntry, Pending

MENU = [MenuEntry("rights", gettext_lazy("Auctions"), "calls:list", 10)]


def pending(user: User) -> list[Pending]:
    items = []
    for call in Call.objects.visible_to(user).filter(state__in=[Call.State.DRAFT, Call.State.ANNOUNCED]):
        if user.role == Role.AGENT and call.is_open:
            label, route, due = gettext("Bid for rights in %(code)s"), "bids", call.closes_at
        elif user.role == Role.EOR and call.is_closed:
            label, route, due = gettext("Clear and publish %(code)s"), "clearing", period_start(call.first_month, 0)
        elif call.state == Call.State.DRAFT:
            label, route, due = gettext("Announce %(code)s"), "call", call.closes_at
        else:
            continue
        items.append(Pending(label % {"code": call.code}, reverse(f"calls:{route}", args=[call.code]), due))
    return items
