"""Flags: warnings that a file's figures look like a slip, which its sender may confirm as meant."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models, transaction

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.problems import Refused
from portal.text import Text

_NO_FLAG = Text("This file has no flag to confirm.", "Este archivo no tiene alertas que confirmar.")
_CONFIRMED = Text(
    "The flagged figures of {address} were confirmed.", "Se confirmaron las cifras con alerta de {address}."
)


class Flagged(models.Model):
    """The base of any uploaded file that can be flagged: its flags, and who confirmed them."""

    flags = models.JSONField(default=list)
    """Each a `Problem`: a figure that counts, but that looks like a slip."""
    confirmed_at = models.DateTimeField(null=True)
    confirmed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    user: Any
    """Who sent the file."""

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def is_doubtful(self) -> bool:
        return bool(self.flags) and self.confirmed_at is None

    def may_confirm(self, user: User) -> bool:
        return user.organisation_id == self.user.organisation_id

    def confirm(self, user: User) -> None:
        """Record that the flagged figures are meant.

        Only the sender's organisation can, even after the gate. Confirming again changes nothing.
        """
        if not self.may_confirm(user):
            raise PermissionDenied
        if not self.flags:
            raise Refused(_NO_FLAG)
        with transaction.atomic():
            waiting = type(self)._default_manager.filter(pk=self.pk, confirmed_at=None)
            if waiting.update(confirmed_at=clock.now(), confirmed_by=user):
                audit(user, "flags.confirmed", _CONFIRMED.format(address=self.get_absolute_url()))
        self.refresh_from_db()
