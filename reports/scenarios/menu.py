from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("what-if", _("What if"), "scenarios:list", 80)]
