from auctions.regional_network.views import HOME
from portal.web.navigation import MenuEntry

MENU = [MenuEntry("registry", *HOME, 85)]
