from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("operations", _("Maintenance (SOLMANT)"), "maintenance:calendar", 15)]
