from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("money", _("Ledger"), "ledger:lines", 20)]
