from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from portal.accounts import tokens
from portal.accounts.models import Organisation, Role, User
from portal.web.navigation import MenuEntry, Pending

MENU = [
    MenuEntry("admin", _("My account"), "accounts:profile", 10),
    MenuEntry("admin", _("Users"), "accounts:users", 20),
    MenuEntry("admin", _("Organisations"), "accounts:organisations", 30),
    MenuEntry("admin", _("Audit trail"), "accounts:audit", 70),
]


def pending(user: User) -> list[Pending]:
    return _lapsing_tokens(user) + (_first_users() if user.role == Role.EOR and user.is_administrator else [])


def _first_users() -> list[Pending]:
    """Ask EOR to invite a first user for CRIE and for each OS/OM that has no active one."""
    unstaffed = Organisation.objects.filter(role__in=(Role.OSOM, Role.CRIE)).exclude(users__is_active=True)
    label, address = _("Invite the first user of %(organisation)s"), reverse("accounts:invite")
    return [Pending(label % {"organisation": row.name}, f"{address}?organisation={row.code}") for row in unstaffed]


def _lapsing_tokens(user: User) -> list[Pending]:
    """Warn of the API tokens that expire within two weeks. One that lapsed unnoticed would stop an upload."""
    lapsing = tokens.of(user).filter(secret__expiry__lt=timezone.now() + timedelta(days=14))
    label = _("Replace the API token «%(name)s»")
    return [
        Pending(label % {"name": token.name}, reverse("accounts:profile"), token.secret.expiry) for token in lapsing
    ]
