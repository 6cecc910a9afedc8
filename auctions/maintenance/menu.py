from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("maintenance", _("Maintenance (SOLMANT)"), "maintenance:calendar", 15)]
