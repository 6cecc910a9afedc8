from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("operations", _("2002 dispatch"), "dispatches:list", 70),
    MenuEntry("operations", _("Operating tolls"), "dispatches:tolls", 71),
]
