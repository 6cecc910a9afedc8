"""Submissions, which are the files sent for a day, and the declarations read from them."""

from functools import lru_cache
from io import BytesIO
from typing import Any

import pandas as pd
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Organisation, Role, User
from portal.days.models import MarketDay, Run
from portal.jobs.models import StoredFile
from portal.submissions.flagged import Flagged


class SubmissionKind(models.TextChoices):
    """What a submitted file holds."""

    DECLARATIONS = "declarations", _("Contract declarations")
    OFFERS = "offers", _("Opportunity offers")
    NATIONAL = "national", _("National schedule")
    OUTAGES = "outages", _("Outages")
    LIMITS = "limits", _("Transfer limits (MCTP)")


BIDS = (SubmissionKind.DECLARATIONS, SubmissionKind.OFFERS)
"""The files that speak for agents, which are sealed. `GRID` has those that describe the network."""
GRID = (SubmissionKind.NATIONAL, SubmissionKind.OUTAGES, SubmissionKind.LIMITS)
KINDS_OF: dict[str, tuple[SubmissionKind, ...]] = {
    Role.AGENT: BIDS,
    Role.OSOM: (*GRID, *BIDS),
    Role.EOR: GRID,
    Role.CRIE: (),
}
"""What each role may file."""


_SMALL_BYTES = 64_000


def _table(content: bytes) -> pd.DataFrame:
    return pd.read_parquet(BytesIO(content))


_small_table = lru_cache(maxsize=128)(_table)
"""A day's small files are read for its case and again for its flags, and many are the same as the day before's."""


class StandingOrders(models.QuerySet["StandingOrder"]):
    def visible_to(self, user: User) -> "StandingOrders":
        return self.filter(organisation=user.organisation)


class StandingOrder(models.Model):
    """An agent's declarations or offers, to be filed for every day from one on. A row is never edited.

    For each day the latest order holds, of those placed before its gate. One with no rows stops the repetition.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12, choices=SubmissionKind)
    placed_at = models.DateTimeField()
    first_day = models.DateField()
    copied_from = models.DateField(null=True)
    rows = models.JSONField(default=list)
    """The fields of each `Declaration`, or each block of the offers."""

    objects = StandingOrders.as_manager()

    class Meta:
        ordering = ["pk"]


class Submissions(models.QuerySet["Submission"]):
    def visible_to(self, user: User) -> "Submissions":
        """The receipts that a user may see. `Submission.may_open` decides whether it may see a file's contents too."""
        if user.is_regional:
            return self
        if user.role == Role.OSOM:
            return self.filter(Q(organisation=user.organisation) | Q(organisation__area=user.area))
        return self.filter(organisation=user.organisation)


class Submission(Flagged):
    """A file as it was received, which is also its receipt. Only its confirmation is ever added to it."""

    class State(models.TextChoices):
        ACCEPTED = "accepted", _("Accepted file")
        REJECTED = "rejected", _("Has errors")
        LATE = "late", _("After the gate")

    day = models.DateField(_("Day"))
    kind = models.CharField(_("Content"), max_length=12, choices=SubmissionKind)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name=_("Organisation"))
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("User"))
    received_at = models.DateTimeField(_("Received"))
    original = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    state = models.CharField(_("State"), max_length=8, choices=State)
    problems = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    summary = models.JSONField(default=dict)
    """Its `totals`, what `changes` and what it `withdraws`, and the `periods` for which it has figures."""
    retry_key = models.CharField(max_length=200, blank=True)
    rows = models.PositiveIntegerField(default=0)
    agents = models.JSONField(default=list)
    """The agents for which a file of declarations or offers speaks."""
    contract = models.CharField(max_length=140, blank=True, default="")
    """If a declaration was typed in, the one contract that it changes, for its one agent. A file replaces them all."""
    table = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    """The checked rows, as Parquet. A declaration's are `Declared` instead."""
    order = models.ForeignKey(StandingOrder, models.PROTECT, null=True, related_name="receipts")
    """The standing order that filed it, if one did."""
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """Who at EOR entered it, if it came by e-mail. `received_at` is then the time of the message."""
    entered_at = models.DateTimeField(null=True)
    entry_note = models.CharField(max_length=300, blank=True, default="")

    objects = Submissions.as_manager()

    class Meta:
        ordering = ["-received_at", "-pk"]
        indexes = [models.Index(fields=["day", "kind"]), models.Index(fields=["received_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "retry_key"], condition=~Q(retry_key=""), name="one_submission_for_each_key"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("submissions:receipt", args=[self.pk])

    @property
    def remarks(self) -> list[dict[str, Any]]:
        """The receipt's flags, and then its other warnings."""
        return [*self.flags, *self.warnings]

    def sent_together(self) -> list["Submission"]:
        """The receipts of all the days that this one's file was sent for, in order."""
        same = Submission.objects.filter(
            received_at=self.received_at, original=self.original_id, organisation=self.organisation_id, kind=self.kind
        )
        return list(same.order_by("day"))

    def frame(self) -> pd.DataFrame:
        assert self.table
        content = self.table.read()
        return _small_table(content).copy(deep=False) if len(content) < _SMALL_BYTES else _table(content)

    def may_open(self, user: User) -> bool:
        """Whether a user who sees the receipt may see what the file says.

        Declarations and offers are sealed from EOR until the gate closes, and from CRIE until the day is published.
        EOR sees the errors of a file that it entered, but not an accepted one's summary, which tells what it replaced.
        """
        if not user.is_regional or self.kind not in BIDS:
            return True
        if user.role == Role.EOR:
            is_own_failure = self.entered_by_id is not None and self.state == self.State.REJECTED
            return is_own_failure or not MarketDay.of(self.day).is_open
        return Run.objects.published().filter(date=self.day, published_at__gte=self.received_at).exists()


class Declared(models.Model):
    """What one party says of one contract for a day. The JSON fields are those of `calc.matching.Declaration`."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="declared")
    contract = models.CharField(max_length=140)
    party = models.CharField(max_length=6)
    agent = models.CharField(max_length=64)
    counterparty = models.CharField(max_length=64)
    terms = models.JSONField()
    energies = models.JSONField()
    blocks = models.JSONField()
