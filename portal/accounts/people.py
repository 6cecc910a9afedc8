"""What administrators do to users and organisations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from axes.utils import reset
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _
from knox.models import AuthToken

from portal.accounts import passwords, two_factor
from portal.accounts.audit import audit, clauses
from portal.accounts.models import Organisation, Role, User
from portal.market import AREA_NAMES
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively

USERNAME = RegexValidator(r"\A[A-Za-z0-9][A-Za-z0-9.@_+-]*\Z", _("Use letters without accents, digits and . @ _ + -"))

_TAKEN = Text("The user name {name} is taken.", "El nombre de usuario {name} ya existe.")
_NOT_YOURSELF = Text(
    "You cannot deactivate your own account, or give up administering. Ask another administrator.",
    "No puede desactivar su propia cuenta ni dejar de administrar. Pídalo a otro administrador.",
)
_OWN_ACCOUNT = Text("For your own account, use «My account».", "Para su propia cuenta, use «Mi cuenta».")
_INACTIVE = Text("The account is deactivated.", "La cuenta está desactivada.")
_FROM_REGISTRY = Text(
    "An agent's name is changed in the registry of agents.",
    "El nombre de un agente se cambia en el registro de agentes.",
)
_NOT_AT_EOR = Text("{name} is a user of another organisation.", "{name} es usuario de otra organización.")
_INVITED = Text("{name} was invited to {code} as {rank}.", "Se invitó a {name} a {code} como {rank}.")
_RANKS = {True: Text("an administrator", "administrador"), False: Text("a user", "usuario")}
_CHANGED = Text("The account {name} was changed: {what}.", "Se modificó la cuenta {name}: {what}.")
_LINKED = Text("A password link was issued for {name}.", "Se emitió un enlace de contraseña para {name}.")
_UNLOCKED = Text("The account {name} was unlocked.", "Se desbloqueó la cuenta {name}.")
_RENAMED = Text("{code} is now called «{name}».", "{code} se llama ahora «{name}».")
_FROM_CONSOLE = Text(
    "{name} was made an EOR administrator from the server's console.",
    "Se nombró a {name} administrador del EOR desde la consola del servidor.",
)
_EDITS = {
    "name": Text("name «{value}»", "nombre «{value}»"),
    "email": Text("e-mail «{value}»", "correo «{value}»"),
    "language": Text("language {value}", "idioma {value}"),
    "time_zone": Text("time zone «{value}»", "zona horaria «{value}»"),
    ("is_administrator", True): Text("now an administrator", "ahora es administrador"),
    ("is_administrator", False): Text("no longer an administrator", "ya no es administrador"),
    ("is_active", True): Text("reactivated", "reactivada"),
    ("is_active", False): Text("deactivated", "desactivada"),
}


@contextmanager
def _managing(administrator: User, organisation: Organisation) -> Iterator[None]:
    """Hold the lock on accounts, for an administrator who still manages the organisation.

    The permission is checked again under the lock, so that two administrators cannot remove each other at once.
    """
    with exclusively("accounts"):
        current = User.objects.get(pk=administrator.pk)
        if not (current.is_active and current.manages(organisation)):
            raise PermissionDenied
        yield


def invite(administrator: User, organisation: Organisation, username: str, **details: Any) -> tuple[User, str | None]:
    """Create a user and mail it a password link. Returns the user, and the link if it could not be mailed."""
    with _managing(administrator, organisation):
        if User.objects.filter(username__iexact=username).exists():
            raise Refused(_TAKEN.format(name=username.lower()))
        user = User(username=username.lower(), organisation=organisation, is_demo=settings.DEMO, **details)
        user.set_unusable_password()
        user.save()
        text = _INVITED.format(name=user.username, code=organisation.code, rank=_RANKS[user.is_administrator])
        audit(administrator, "user.invited", text, organisation)
    return user, passwords.deliver_link(user)


def change(administrator: User, user: User, **details: Any) -> None:
    with _managing(administrator, user.organisation):
        if user == administrator and not (details.get("is_active", True) and details.get("is_administrator", True)):
            raise Refused(_NOT_YOURSELF)
        _edit(administrator, user, details)


def change_own(user: User, name: str, language: str, time_zone: str | None = None) -> None:
    """Change a user's own name, language and, if it is given, time zone.

    The e-mail address is an administrator's to change, since it can reset the password.
    """
    with exclusively("accounts"):
        _edit(
            user, user, {"name": name, "language": language} | ({} if time_zone is None else {"time_zone": time_zone})
        )


def _edit(author: User, user: User, details: dict[str, Any]) -> None:
    user.refresh_from_db()
    if not (edits := {field: value for field, value in details.items() if getattr(user, field) != value}):
        return
    User.objects.filter(pk=user.pk).update(**edits)
    user.refresh_from_db()
    if not user.is_active:
        AuthToken.objects.filter(user=user).delete()
    parts = [(_EDITS.get(field) or _EDITS[field, value]).format(value=value) for field, value in edits.items()]
    audit(author, "user.changed", _CHANGED.format(name=user.username, what=clauses(parts)), user.organisation)


def issue_link(administrator: User, user: User) -> str | None:
    """Mail another user a new password link. Returns the link if it could not be mailed."""
    with _managing(administrator, user.organisation):
        if user == administrator or not user.is_active:
            raise Refused(_OWN_ACCOUNT if user.is_active else _INACTIVE)
        audit(administrator, "user.link_issued", _LINKED.format(name=user.username), user.organisation)
    return passwords.deliver_link(user)


def unlock(administrator: User, user: User) -> None:
    """Lift the lockout that follows too many wrong passwords."""
    with _managing(administrator, user.organisation):
        reset(username=user.username)
        audit(administrator, "user.unlocked", _UNLOCKED.format(name=user.username), user.organisation)


def reset_two_factor(administrator: User, user: User) -> None:
    with _managing(administrator, user.organisation):
        if user == administrator:
            raise Refused(_OWN_ACCOUNT)
        two_factor.remove(user, administrator)


def rename(administrator: User, organisation: Organisation, name: str) -> None:
    with _managing(administrator, organisation):
        if organisation.role == Role.AGENT:
            raise Refused(_FROM_REGISTRY)
        organisation.name = name
        organisation.save(update_fields=["name"])
        audit(administrator, "organisation.renamed", _RENAMED.format(code=organisation.code, name=name), organisation)


def appoint_from_console(username: str, email: str, password: str | None) -> User:
    """Create an EOR administrator, or give an existing one its access back. The institutions come with the first.

    With no password, the account waits for its link.
    """
    with exclusively("accounts"):
        eor = _institutions()
        user = User.objects.get_or_create(username=username.lower(), defaults={"organisation": eor})[0]
        if user.role != Role.EOR:
            raise Refused(_NOT_AT_EOR.format(name=user.username))
        user.is_active = user.is_administrator = True
        user.email = email or user.email
        user.set_password(password)
        user.save()
        two_factor.remove(user, None)
        reset(username=user.username)
        audit(None, "user.appointed", _FROM_CONSOLE.format(name=user.username), eor)
    return user


def _institutions() -> Organisation:
    """Create whichever of EOR, CRIE and the six OS/OMs is missing, and return EOR. Agents come from their registry."""
    wanted = [
        (Role.EOR, "", "EOR", "Ente Operador Regional"),
        (Role.CRIE, "", "CRIE", "Comisión Regional de Interconexión Eléctrica"),
        *((Role.OSOM, area, f"OSOM-{area}", f"OS/OM de {name.es}") for area, name in AREA_NAMES.items()),
    ]
    for role, area, code, name in wanted:
        Organisation.objects.get_or_create(role=role, area=area, defaults={"code": code, "name": name})
    return Organisation.objects.get(role=Role.EOR)
