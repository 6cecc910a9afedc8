from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("operations", _("Daily operation report"), "emergencies:report-day", 70, dated=True),
    MenuEntry("operations", _("Emergencies and security orders"), "emergencies:list", 71),
]
