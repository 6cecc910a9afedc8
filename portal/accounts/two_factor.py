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
    """A secret for the app. It counts for nothing until `confirm` has seen a code made from it."""
    TOTPDevice.objects.filter(user=user, confirmed=False).delete()
    return TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def begun(user: User) -> TOTPDevice | None:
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
    """A code works once, and each wrong one doubles the wait before the next is looked at."""
    device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=confirmed).last()
    return bool(device and device.verify_token(code.replace(" ", "")))


@transaction.atomic
def remove(user: User, author: User | None) -> None:
    if device := TOTPDevice.objects.filter(user=user, confirmed=True).last():
        text = _OFF.format(name=user.username)
        audit(author, "two_factor.removed", text, user.organisation)
        if author != user:
            notify([user.organisation], f"two-factor-off:{device.pk}", text, user.get_absolute_url())
    TOTPDevice.objects.filter(user=user).delete()
