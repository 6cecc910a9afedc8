from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("disturbances", _("Disturbances"), "disturbances:list", 10)]
