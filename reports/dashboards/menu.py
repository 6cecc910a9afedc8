from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("home", _("Home"), "dashboards:home", 0),
    MenuEntry("dashboards", _("Dashboards"), "dashboards:index", 10),
]
