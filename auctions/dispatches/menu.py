from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [
    Entry("operations", _("2002 dispatch"), "dispatches:list", 70),
    Entry("operations", _("Operating tolls"), "dispatches:tolls", 71),
]
