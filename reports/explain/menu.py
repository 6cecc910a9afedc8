from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("explain", _("Explain"), "explain:index", 20, dated=True)]
