from portal.web.navigation import MenuEntry
from reports.eor_packages.views import CHECKS, PACKAGES

MENU = [MenuEntry("verify", CHECKS, "packages:checks", 85), MenuEntry("public", PACKAGES, "packages:list", 75)]
