"""Codes from an authenticator app (TOTP), asked for after the password."""

from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.notices.delivery import notify
from portal.text import Text

_ON = Text("{name} turned on two-step verification.", "{name} activó la verificación en dos pasos.")
_OFF = Text("Two-step verification was turned off for {name}.", "Se desactivó la verificación en dos pasos de {name}.")


def is_enrolled(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def begin(user: User) -> TOTPDevice:
    """Start enrolling a user: make the secret for its app. It counts for nothing until `confirm` has seen a code."""
    TOTPDevice.objects.filter(user=user, confirmed=False).delete()
    return TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def begun(user: User) -> TOTPDevice | None:
    """The enrolment that the user started and has not confirmed, if any."""
    return TOTPDevice.objects.filter(user=user, confirmed=False).last()


@transaction.atomic
def confirm(user: User, code: str) -> bool:
    if not accepts(user, code, confirmed=False):
        return False
    TOTPDevice.objects.filter(user=user, confirmed=False).update(confirmed=True)
    audit(user, "two_factor.enrolled", _ON.format(name=user.username))
    return True


@transaction.atomic
def accepts(user: User, code: str, *, confirmed: bool = True) -> bool:
    """Whether a code from the user's app is right.

    A code works once, and each wrong one doubles the wait before the next is looked at.
    """
    device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=confirmed).last()
    return bool(device and device.verify_token(code.replace(" ", "")))


@transaction.atomic
def remove(user: User, author: User | None) -> None:
    """Turn off a user's two-step verification. If somebody else does so, the user's organisation is told."""
    if device := TOTPDevice.objects.filter(user=user, confirmed=True).last():
        text = _OFF.format(name=user.username)
        audit(author, "two_factor.removed", text, user.organisation)
        if author != user:
            notify([user.organisation], f"two-factor-off:{device.pk}", text, user.get_absolute_url())
    TOTPDevice.objects.filter(user=user).delete()
