from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("desk", _("Notices"), "notices:list", 20),
    MenuEntry("admin", _("Notices by e-mail"), "notices:mail", 15),
]
