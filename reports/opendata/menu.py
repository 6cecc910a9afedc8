from django.utils.translation import gettext_lazy as _

from portal.web.navigation import MenuEntry

MENU = [MenuEntry("public", _("Open data"), "opendata:index", 60)]
