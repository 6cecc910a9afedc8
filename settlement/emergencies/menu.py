from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [
    Entry("public", _("Daily operation report"), "emergencies:report-day", 70),
    Entry("public", _("Emergencies and security orders"), "emergencies:list", 71),
]
