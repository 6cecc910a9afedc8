from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.web.navigation import MenuEntry, Pending
from settlement.deviations.models import DeviationDay

MENU = [MenuEntry("deviations", _("Deviations and tolls"), "deviations:days", 51)]


def pending(user: User) -> Iterator[Pending]:
    for settled in DeviationDay.objects.filter(is_current=True, is_stale=True) if user.role == Role.EOR else ():
        yield Pending(f"{settled}: {_('Its data have changed')}", settled.get_absolute_url())
