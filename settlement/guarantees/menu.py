from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.days.models import next_open_day
from portal.web.language import say
from portal.web.navigation import MenuEntry, Pending
from settlement.guarantees.terms import Terms
from settlement.guarantees.warnings import standing_alerts

MENU = [MenuEntry("guarantees", _("Available guarantee"), "guarantees:list", 18, dated=True)]


def pending(user: User) -> list[Pending]:
    if user.role != Role.AGENT:
        return []
    terms = Terms(next_open_day(), [user.organisation.code])
    address = reverse("guarantees:list")
    return [Pending(say(alert.text), address) for alert in standing_alerts(terms.sums, terms.settings)]
