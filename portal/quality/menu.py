from portal.quality.views import HOME
from portal.web.navigation import MenuEntry

MENU = [MenuEntry("quality", *HOME, 70)]
