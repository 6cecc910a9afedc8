from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("public", _("Repeat a run"), "bundles:list", 70)]
