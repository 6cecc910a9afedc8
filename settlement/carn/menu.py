from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("carn", _("CARN accounts"), "carn:overview", 30),
    MenuEntry("carn", _("National demand"), "carn:demand", 40),
]
