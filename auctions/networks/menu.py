from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from auctions.networks.models import NetworkImport
from portal.accounts.models import User
from portal.days.models import gate_of
from portal.web.access import EOR
from portal.web.navigation import MenuEntry, Pending

MENU = [MenuEntry("registry", _("Network imports"), "networks:list", 80)]


def pending(user: User) -> list[Pending]:
    if user.role not in EOR:
        return []
    waiting = NetworkImport.objects.visible_to(user).filter(state=NetworkImport.State.PREVIEW)
    label = gettext("Apply or discard the network %(name)s")
    return [
        Pending(label % {"name": row.file.name}, row.get_absolute_url(), gate_of(row.valid_from)) for row in waiting
    ]
