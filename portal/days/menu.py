from django.urls import reverse

from portal.accounts.models import Role, User
from portal.days.models import MarketSettings
from portal.text import Text
from portal.web.language import say
from portal.web.navigation import Pending

_CHOOSE = Text("Choose when offers become public", "Decida cuándo se hacen públicas las ofertas")


def pending(user: User) -> list[Pending]:
    undecided = user.role == Role.EOR and MarketSettings.current().embargo_days is None
    return [Pending(say(_CHOOSE), reverse("days:settings"))] if undecided else []
