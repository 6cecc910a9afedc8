from django.urls import reverse

from portal.accounts.models import Role, User
from portal.days.models import MarketSettings
from portal.days.steps import TITLE
from portal.text import Text
from portal.web.access import EOR
from portal.web.language import say
from portal.web.navigation import MenuEntry, Pending

MENU = [MenuEntry("settings", TITLE, "days:settings", 10, roles=EOR)]

_CHOOSE = Text("Choose when offers become public", "Decida cuándo se hacen públicas las ofertas")


def pending(user: User) -> list[Pending]:
    undecided = user.role == Role.EOR and MarketSettings.current().embargo_days is None
    return [Pending(say(_CHOOSE), reverse("days:settings"))] if undecided else []
