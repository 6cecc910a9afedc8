from portal.duty.steps import ON_DUTY
from portal.duty.views import EXTENSIONS
from portal.web.navigation import MenuEntry

MENU = [
    MenuEntry("board", ON_DUTY, "duty:home", 60, dated=True),
    MenuEntry("public", EXTENSIONS, "duty:extensions", 90),
]
