from django.utils.translation import gettext_lazy as _

from portal.web.navigation import Entry

MENU = [Entry("public", _("Open data"), "opendata:index", 60)]
