from auctions.regional.views import HOME
from portal.web.navigation import Entry

MENU = [Entry("registry", *HOME, 85)]
