from portal.web.navigation import Entry
from reports.packages.views import CHECKS, PACKAGES

MENU = [Entry("money", CHECKS, "packages:checks", 85), Entry("public", PACKAGES, "packages:list", 75)]
