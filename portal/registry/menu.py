from operator import attrgetter

from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from portal.accounts.models import Role, User
from portal.days.models import gate_of
from portal.registry.batch import grouped
from portal.registry.edits import first_open_day
from portal.registry.models import REGISTRIES, Contract, Right
from portal.web.language import say_later
from portal.web.navigation import MenuEntry, Pending

_PLACES = {"rights": "contracts", "contracts": "contracts"}
MENU = [
    MenuEntry(_PLACES.get(table, "registry"), say_later(model.schema.title), "registry:list", 10 + order, (table,))
    for order, (table, model) in enumerate(REGISTRIES.items())
]


def pending(user: User) -> list[Pending]:
    return _idle_rights(user) if user.role == Role.AGENT else []


def _idle_rights(user: User) -> list[Pending]:
    """An agent's rights that carry no contract, and so cannot be declared."""
    day, address = first_open_day(), reverse("registry:add", args=["contracts"])
    held = Right.objects.between(day, None).filter(holder=user.organisation.code, kw__gt=0)
    idle = held.exclude(right__in=Contract.objects.between(day, None).values("right")).in_order()
    return [
        Pending(
            _("Register the firm contract of right %(right)s") % {"right": code},
            f"{address}?{urlencode({'right': code})}",
            gate_of(max(day, months[0].valid_from)),
        )
        for code, months in grouped(idle, attrgetter("right")).items()
    ]
