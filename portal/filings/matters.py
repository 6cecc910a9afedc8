"""The base of a filing that is numbered and moves from state to state."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.filings.models import Docket
from portal.filings.parties import party_name, party_of
from portal.problems import Refused
from portal.text import Text
from portal.web.forms import AREA_CHOICES
from portal.web.locks import exclusively

_OUT_OF_TURN = Text(
    "This step is not possible at the stage that the filing has reached.",
    "Este paso no es posible en la etapa en que se encuentra el trámite.",
)
_NOT_YOURS = Text("Only {party} may take this step.", "Solo {party} puede dar este paso.")


class Matters(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        return self.filter(docket__access__party=party_of(user))


class Matter(models.Model):
    """A filing that one OS/OM answers for, with a number such as PER-2021-004, a state and a docket."""

    prefix: ClassVar[str]
    route: ClassVar[str]
    tones: ClassVar[dict[str, str]] = {}
    """The colour of each state's badge, where it is not `info`."""
    state: Any

    docket = models.OneToOneField(Docket, models.PROTECT, related_name="+")
    area = models.CharField(_("Area"), max_length=3, choices=AREA_CHOICES)
    """Of the OS/OM that answers for it."""
    code = models.CharField(_("Number"), max_length=20, blank=True)
    """Blank until it is numbered."""

    objects = Matters.as_manager()

    class Meta:
        abstract = True
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["code"], condition=~models.Q(code=""), name="one_%(class)s_for_each_code")
        ]

    def get_absolute_url(self) -> str:
        return reverse(self.route, args=[self.pk])

    @property
    def tone(self) -> str:
        return self.tones.get(self.state, "info")

    def save_numbered(self) -> None:
        """Save the filing with the year's next number.

        Numbers start at 1 each year and have no gaps, so a numbered filing is never deleted.
        """
        series = f"{self.prefix}-{clock.today().year}-"
        with exclusively(series):
            self.code = f"{series}{type(self)._default_manager.filter(code__startswith=series).count() + 1:03d}"
            self.save()

    def require_own(self, user: User) -> None:
        """Raise `Refused` unless the user belongs to the OS/OM that answers for the filing."""
        if party_of(user) != self.area:
            raise Refused(_NOT_YOURS.format(party=party_name(self.area)))

    @contextmanager
    def changing(self, *states: str) -> Iterator[None]:
        """A transaction in which to change the filing, which is saved at the end.

        Raises `Refused` unless it is in one of these states. Two changes at once take turns.
        """
        with exclusively(f"docket:{self.docket_id}"):
            self.refresh_from_db()
            if self.state not in states:
                raise Refused(_OUT_OF_TURN)
            yield
            self.save()
