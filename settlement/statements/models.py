from datetime import date
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal import clock
from portal.accounts.models import Role, User
from portal.jobs.models import StoredFile
from settlement.ledger.calc.entries import Holder
from settlement.ledger.models import Amount, Amounts, Line, Posting
from settlement.ledger.permanent import Permanent, PermanentRows


class Statements(PermanentRows):
    def visible_to(self, user: User) -> Self:
        """Every user opens a statement, and sees in it only its own accounts."""
        return self

    def latest_of(self, month: date) -> "Statement | None":
        return self.filter(month=month).order_by("pk").last()

    def under_review(self) -> "Statement | None":
        """The preliminary statement that has no final one yet. There is at most one."""
        latest = self.order_by("pk").last()
        return latest if latest and not latest.is_final else None


class Statement(Permanent):
    """A month's DTER, preliminary or final: its ledger lines up to `last_posting`, and what it showed beside them."""

    class Stage(models.TextChoices):
        PRELIMINARY = "preliminary", pgettext_lazy("statement", "Preliminary")
        FINAL = "final", pgettext_lazy("statement", "Final")

    month = models.DateField()
    stage = models.CharField(max_length=11, choices=Stage)
    last_posting = models.BigIntegerField()
    openings = models.JSONField()
    """The balances that carry over from earlier months, by account: the CGC's and the accrued CARN's."""
    demand_kwh = models.JSONField()
    idle_days = models.JSONField()
    """The days that had no market, each with the reason."""
    gaps = models.JSONField(default=list)
    """What the month lacked when it closed: each gap's `key` and `text`, and EOR's `reason`, blank for a warning."""
    carn_hours = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=clock.now)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = Statements.as_manager()

    class Meta:
        ordering = ["-month", "-pk"]
        constraints = [models.UniqueConstraint(fields=["month", "stage"], name="one_statement_for_each_stage")]

    def get_absolute_url(self) -> str:
        return f"{reverse('statements:month', args=[self.month])}?stage={self.stage}"

    @property
    def is_final(self) -> bool:
        return self.stage == self.Stage.FINAL

    @property
    def lines(self) -> Amounts:
        return Line.objects.filter(month=self.month, posting__lte=self.last_posting)

    @property
    def postings(self) -> Any:
        return Posting.objects.filter(month=self.month, pk__lte=self.last_posting)


class Total(Amount):
    """The sum of a statement's lines on one account, under one concept."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="totals")


class IdleDay(models.Model):
    """A past day on which EOR declares that there is nothing to settle, such as one before Istmo came into use."""

    day = models.DateField(unique=True)
    reason = models.CharField(max_length=200)
    declared_by = models.ForeignKey(User, models.PROTECT, related_name="+")


class Objections(models.QuerySet["Objection"]):
    def visible_to(self, user: User) -> Self:
        """An objection is seen by whoever sees the line that it is about."""
        if user.is_regional:
            return self
        own = Q(line__kind=Holder.AGENT, line__code=user.organisation.code)
        return self.filter(own if user.role == Role.AGENT else Q(line__area=user.area))

    def unanswered(self) -> Self:
        return self.filter(state=Objection.State.OPEN)


class Objection(models.Model):
    """A participant's objection to one line of a preliminary statement, with EOR's answer."""

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("objection", "Unanswered")
        UPHELD = "upheld", pgettext_lazy("objection", "Upheld")
        REJECTED = "rejected", pgettext_lazy("objection", "Rejected")

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="objections")
    line = models.ForeignKey(Line, models.PROTECT, related_name="+")
    grounds = models.TextField()
    claimed_cents = models.BigIntegerField(null=True)
    """What the line should be, in the objector's view."""
    raised_at = models.DateTimeField(default=clock.now)
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(_("State"), max_length=8, choices=State, default=State.OPEN)
    answer = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    correction_cents = models.BigIntegerField(default=0)
    """Added to the line's account in the final statement."""

    objects = Objections.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("statements:objection", args=[self.pk])

    @property
    def tone(self) -> str:
        return {self.State.OPEN: "warn", self.State.UPHELD: "good"}.get(self.State(self.state), "")


class Workbook(models.Model):
    """A long Excel statement that a job has made, kept for the next reader of the same part."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    area = models.CharField(max_length=3, blank=True)
    agent = models.CharField(max_length=64, blank=True)
    language = models.CharField(max_length=2)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["statement", "area", "agent", "language"], name="one_workbook_for_each_part"
            )
        ]
