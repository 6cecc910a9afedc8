from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("admin", _("Background jobs"), "jobs:list", 80)]
