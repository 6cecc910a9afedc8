from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.days.models import MarketDay, next_open_day
from portal.registry.models import agents_of
from portal.submissions.arrivals import arrivals
from portal.submissions.desk import open_contracts
from portal.web.language import say
from portal.web.navigation import Entry, Pending

MENU = [
    Entry("market", _("Submissions"), "submissions:next", 20),
    Entry("market", _("Receipts"), "submissions:receipts", 40),
]


def pending(user: User) -> list[Pending]:
    if user.role not in (Role.AGENT, Role.OSOM):
        return []
    day = next_open_day()
    url, gate, values = reverse("submissions:day", args=[day]), MarketDay.of(day).closes_at, {"day": f"{day:%d/%m/%Y}"}
    owed = [kind for s in arrivals(day).senders if s.organisation == user.organisation for kind in s.missing]
    labels = [_("Send for %(day)s: %(what)s") % (values | {"what": kind.label}) for kind in owed]
    labels += map(say, open_contracts(day, agents_of(user)))
    return [Pending(label, url, gate) for label in labels]
