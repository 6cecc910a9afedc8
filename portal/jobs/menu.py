from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("admin", _("Background jobs"), "jobs:list", 80)]
