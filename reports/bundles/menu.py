from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("verify", _("Repeat a run"), "bundles:list", 70)]
