from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("desk", _("Overview"), "web:desk", 0), Entry("public", _("API"), "web:api-docs", 99)]
