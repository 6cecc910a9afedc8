from portal.quality.views import HOME
from portal.web.navigation import Entry

MENU = [Entry("operations", *HOME, 70)]
