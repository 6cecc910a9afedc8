from auctions.allocation_checks.steps import TITLE
from portal.web.navigation import MenuEntry

MENU = [MenuEntry("verify", TITLE, "allocation_checks:list", 90)]
