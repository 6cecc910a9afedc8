from django.utils.translation import gettext_lazy as _

from portal.accounts.models import User
from portal.filings.models import Deadline
from portal.web.language import say
from portal.web.navigation import MenuEntry, Pending

MENU = [
    MenuEntry("desk", _("Inbox"), "filings:inbox", 10),
    MenuEntry("registry", _("Holiday calendar"), "filings:holidays", 90),
]


def pending(user: User) -> list[Pending]:
    owed = Deadline.objects.open().owed_by(user).select_related("docket")
    return [Pending(f"{say(step.label)} · {say(step.docket.title)}", step.docket.url, step.due_at) for step in owed]
