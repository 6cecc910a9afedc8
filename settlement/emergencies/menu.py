from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("public", _("Daily operation report"), "emergencies:report-day", 70),
    MenuEntry("public", _("Emergencies and security orders"), "emergencies:list", 71),
]
