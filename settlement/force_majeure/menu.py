from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("carn", _("Force majeure"), "force_majeure:list", 35)]
