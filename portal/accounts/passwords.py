"""Links that set a password, for invitations and for those who forgot theirs. A link works once, for three days."""

import logging
from datetime import timedelta

from axes.utils import reset
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.http import urlencode

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import AuditEntry, User
from portal.jobs.queue import enqueue
from portal.problems import RunFailed
from portal.progress import Progress
from portal.text import Text

log = logging.getLogger(__name__)

BETWEEN_REQUESTS = timedelta(minutes=5)

_SUBJECT = Text("Istmo: choose your password", "Istmo: elija su contraseña")
_BODY = Text(
    "Your user name in Istmo, for {organisation}, is {name}.\n\nChoose your password here:\n{link}\n\n"
    "The link works once, for three days. If you did not expect this message, you need do nothing.\n",
    "Su usuario en Istmo, por {organisation}, es {name}.\n\nElija su contraseña aquí:\n{link}\n\n"
    "El enlace sirve una vez, durante tres días. Si no esperaba este mensaje, no tiene que hacer nada.\n",
)
_MAILING = Text("Send a password link", "Enviar un enlace de contraseña")
_NOT_SENT = Text("The mail server did not take the message.", "El servidor de correo no aceptó el mensaje.")
_REQUESTED = Text("A password link was requested for {name}.", "Se solicitó un enlace de contraseña para {name}.")
_SET = Text("{name} set a new password.", "{name} estableció una contraseña nueva.")


def link_for(user: User) -> str:
    """The address at which a user chooses a password. The secret is in the query, which the portal's logs leave out."""
    query = urlencode({"user": user.username, "token": default_token_generator.make_token(user)})
    return f"{settings.BASE_URL}{reverse('accounts:set-password')}?{query}"


def owner_of_link(username: str, token: str) -> User | None:
    user = User.objects.filter(username=username).first()
    return user if user and user.may_sign_in and default_token_generator.check_token(user, token) else None


def deliver_link(user: User) -> str | None:
    """Mail the user its link. Where that cannot be done, return it, to be handed over some other way."""
    link = link_for(user)
    if not (settings.EMAIL_ENABLED and user.email):
        return link
    body = _BODY.format(organisation=user.organisation, name=user.username, link=link)
    try:
        send_mail(_SUBJECT.in_language(user.language), body.in_language(user.language), None, [user.email])
    except OSError:
        log.exception("The password link of user %s could not be mailed", user.pk)
        return link
    return None


@transaction.atomic
def request_link(name_or_email: str) -> None:
    """Mail a password link to a user who forgot theirs, at most once in five minutes.

    The mail goes in the background, so that the answer tells a stranger nothing about who has an account.
    """
    named = User.objects.filter(Q(username__iexact=name_or_email) | Q(email__iexact=name_or_email)).exclude(email="")
    recent = AuditEntry.objects.filter(action="password.requested", at__gt=clock.now() - BETWEEN_REQUESTS)
    for user in named:
        text = _REQUESTED.format(name=user.username)
        if user.may_sign_in and not recent.filter(description__en=text.en).exists():
            audit(None, "password.requested", text, user.organisation)
            enqueue("portal.accounts.passwords.mail_link", title=_MAILING, user=None, user_id=user.pk)


def mail_link(progress: Progress, user_id: int) -> None:
    if deliver_link(User.objects.get(pk=user_id)):
        raise RunFailed([_NOT_SENT])


@transaction.atomic
def set_password(user: User, password: str) -> None:
    """Change a user's password, which ends its sessions and its links.

    Its API tokens go on, so that no scheduled upload misses a gate.
    """
    user.set_password(password)
    user.save(update_fields=["password"])
    reset(username=user.username)
    audit(user, "password.set", _SET.format(name=user.username))
