from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("dispatch", _("2002 dispatch"), "dispatches:list", 70),
    MenuEntry("dispatch", _("Operating tolls"), "dispatches:tolls", 71),
]
