from datetime import timedelta

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.web.access import AGENT, CRIE, EOR, OSOM
from portal.web.desk import Shortcut
from portal.web.navigation import MenuEntry
from reports.schedules.published import next_run

MENU = [
    MenuEntry("results", _("Hourly schedule"), "schedules:agent", 10, dated=True, roles=AGENT),
    MenuEntry("results", _("Interconnections"), "schedules:interconnections", 10, dated=True, roles=OSOM),
    MenuEntry("results", _("Interconnections"), "schedules:interconnections", 35, dated=True, roles=EOR | CRIE),
    MenuEntry("results", _("Agents' schedules"), "schedules:agent", 37, dated=True, roles=OSOM | EOR | CRIE),
]
_TILES = {
    Role.AGENT: ("schedules:agent", _("See tomorrow's schedule"), _("See the last schedule")),
    Role.OSOM: ("schedules:interconnections", _("See tomorrow's interconnections"), _("See the last interconnections")),
}


def shortcuts(user: User) -> list[Shortcut]:
    if user.role not in _TILES or not (run := next_run()):
        return []
    route, tomorrows, last = _TILES[Role(user.role)]
    detail = _("%(day)s, version %(version)s") % {"day": f"{run.date:%d/%m/%Y}", "version": run.version}
    label = tomorrows if run.date == clock.today() + timedelta(days=1) else last
    return [Shortcut(label, f"{reverse(route)}?date={run.date}", detail, 10)]
