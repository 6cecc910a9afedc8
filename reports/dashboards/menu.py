from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("public", _("Home"), "dashboards:home", 0),
    MenuEntry("public", _("Dashboards"), "dashboards:index", 10),
]
