from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("public", _("Home"), "dashboards:home", 0), Entry("public", _("Dashboards"), "dashboards:index", 10)]
