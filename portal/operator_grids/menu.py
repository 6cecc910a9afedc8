from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.days.models import next_open_day
from portal.operator_grids.agents import agents_on
from portal.operator_grids.limits import LimitsSheet
from portal.operator_grids.national import NationalSheet
from portal.operator_grids.outages import OutagesSheet
from portal.web.desk import Shortcut
from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("market", _("Your limits"), "operator_grids:limits", 10, dated=True),
    MenuEntry("market", _("Outages"), "operator_grids:outages", 12, dated=True),
    MenuEntry("market", _("National schedule"), "operator_grids:national", 14, dated=True),
    MenuEntry("market", _("Your agents"), "operator_grids:agents", 20, dated=True),
]
PANEL_ORDER = 10


def shortcuts(user: User) -> list[Shortcut]:
    if user.role != Role.OSOM:
        return []
    day = next_open_day()
    detail = _("For %(day)s, beside the neighbour's figure") % {"day": f"{day:%d/%m/%Y}"}
    return [Shortcut(_("Change a limit"), f"{reverse('operator_grids:limits')}?date={day}", detail, 20)]


def panel(request: Any) -> str | None:
    if (user := request.user).role != Role.OSOM:
        return None
    day = next_open_day()
    agents, unmatched = agents_on(day, user.area)
    context = {
        "day": day,
        "sheets": [sheet(user, day) for sheet in (LimitsSheet, OutagesSheet, NationalSheet)],
        "agents": len(agents),
        "filed": sum(bool(row.declarations or row.offers) for row in agents),
        "owing": sum(bool(row.undeclared) for row in agents),
        "unmatched": len(unmatched),
    }
    return render_to_string("operator_grids/panel.html", context, request)
