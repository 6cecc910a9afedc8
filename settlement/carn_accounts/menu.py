from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [
    Entry("money", _("CARN accounts"), "carn:overview", 30),
    Entry("money", _("National demand"), "carn:demand", 40),
]
