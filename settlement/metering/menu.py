from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.web.navigation import MenuEntry, Pending
from settlement.metering.file_flags import doubtful_uploads

MENU = [MenuEntry("metering", _("Metering (SIMEC)"), "metering:points", 50)]


def pending(user: User) -> list[Pending]:
    label = _("Doubtful readings, to be confirmed or replaced by %(sender)s: %(file)s")
    return [
        Pending(label % {"sender": upload.user.organisation.code, "file": upload}, upload.get_absolute_url())
        for upload in (doubtful_uploads(user) if user.role in (Role.OSOM, Role.EOR) else ())
    ]
