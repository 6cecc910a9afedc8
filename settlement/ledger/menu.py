from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("money", _("Ledger"), "ledger:lines", 20)]
