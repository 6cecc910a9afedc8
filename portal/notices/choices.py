"""Which kinds of notice each user wants by e-mail. All of them, until it says otherwise."""

from collections.abc import Collection

from portal.notices.kinds import optional_for
from portal.notices.models import MailChoice
from portal.web.access import AuthUser


def unwanted_by(user: AuthUser) -> list[str]:
    return MailChoice.objects.filter(user=user).values_list("unwanted", flat=True).first() or []


def wanted_by(user: AuthUser) -> list[str]:
    unwanted = unwanted_by(user)
    return [name for name in optional_for(user.role) if name not in unwanted]


def choose(user: AuthUser, wanted: Collection[str]) -> None:
    """What is stored is the rest, so that a kind added later is mailed until the user has seen it and said no."""
    unwanted = [name for name in optional_for(user.role) if name not in wanted]
    MailChoice.objects.update_or_create(user=user, defaults={"unwanted": unwanted})
