from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("operations", _("Maintenance (SOLMANT)"), "maintenance:calendar", 15)]
