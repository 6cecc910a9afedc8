from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("desk", _("Overview"), "web:desk", 0), MenuEntry("public", _("API"), "web:api-docs", 99)]
