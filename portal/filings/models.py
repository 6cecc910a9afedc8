"""A filing's docket, with its parties, timeline, deadlines and attachments; and EOR's changes to the holidays."""

from datetime import date, datetime, time
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.filings.parties import party_name, party_of
from portal.jobs.models import StoredFile
from portal.market import MARKET_TIME
from portal.text import Text
from portal.web.forms import AREA_CHOICES


class HolidayChange(models.Model):
    """One of EOR's departures from a country's public holidays."""

    area = models.CharField(max_length=3, choices=AREA_CHOICES)
    date = models.DateField()
    is_holiday = models.BooleanField()
    name = models.CharField(max_length=200, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "date"], name="one_change_for_each_day")]


class Dockets(models.QuerySet["Docket"]):
    def visible_to(self, user: User) -> "Dockets":
        return self.filter(access__party=party_of(user))


class Docket(models.Model):
    """The record of one filing: who may see it, what happened, what is due and what was attached."""

    title = models.JSONField()
    url = models.CharField(max_length=300)
    is_drafting = models.BooleanField(default=False)
    """While true, what its authors attach stays among them until it is released."""
    is_closed = models.BooleanField(default=False)
    """Nothing more may be attached."""

    objects = Dockets.as_manager()

    def get_absolute_url(self) -> str:
        return self.url

    @property
    def text(self) -> Text:
        return Text.from_json(self.title)

    def level_of(self, user: User) -> int:
        return self.access.filter(party=party_of(user)).values_list("level", flat=True).first() or 0


class Access(models.Model):
    """What one party may do in one docket."""

    class Level(models.IntegerChoices):
        READER = 1
        PARTY = 2
        """May attach files too."""
        AUTHOR = 3
        """Sees drafts too."""

    docket = models.ForeignKey(Docket, models.CASCADE, related_name="access")
    party = models.CharField(max_length=4)
    level = models.PositiveSmallIntegerField(choices=Level)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "docket"], name="one_access_for_each_party")]


class OfParty(models.Model):
    """The base of a row that belongs to one party: EOR, CRIE or an area's OS/OM."""

    party = models.CharField(_("Party"), max_length=4, blank=True)

    class Meta:
        abstract = True

    @property
    def party_name(self) -> str:
        return party_name(self.party)


class Event(OfParty):
    """A line of the timeline. Its party is blank for what the portal did by itself."""

    docket = models.ForeignKey(Docket, models.CASCADE, related_name="events")
    at = models.DateTimeField(default=clock.now)
    action = models.CharField(max_length=60)
    text = models.JSONField()

    class Meta:
        ordering = ["at", "pk"]

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            raise TypeError("A timeline is append-only.")
        super().save(*args, **options)


class Deadlines(models.QuerySet["Deadline"]):
    def visible_to(self, user: User) -> "Deadlines":
        return self.filter(docket__access__party=party_of(user), docket__access__level__gte=Access.Level.PARTY)

    def open(self) -> "Deadlines":
        return self.filter(ended_on=None)

    def owed_by(self, user: User) -> "Deadlines":
        return self.filter(party=party_of(user))


class Deadline(OfParty):
    """A step that a party owes."""

    docket = models.ForeignKey(Docket, models.CASCADE, related_name="deadlines")
    step = models.CharField(max_length=40)
    label = models.JSONField(_("Step"))
    counted_from = models.DateField()
    working_days = models.PositiveSmallIntegerField(null=True)
    """None where the date is fixed, or where there is none."""
    due_on = models.DateField(_("Last day"), null=True)
    reminders = models.PositiveSmallIntegerField(default=0)
    """How far its reminders have gone: near, due today, overdue."""
    ended_on = models.DateField(null=True, db_index=True)
    is_met = models.BooleanField(default=False)
    """False for one that ended because it no longer applied."""
    days_late = models.PositiveIntegerField(_("Working days late"), default=0)

    objects = Deadlines.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["docket", "step"], condition=Q(ended_on=None), name="one_open_deadline")
        ]

    @property
    def due_at(self) -> datetime | None:
        return datetime.combine(self.due_on, time.max, MARKET_TIME) if self.due_on else None

    @property
    def state(self) -> str:
        if self.ended_on:
            return "dropped" if not self.is_met else "late" if self.days_late else "met"
        return "overdue" if clock.today() > (self.due_on or date.max) else "open"


class Attachments(models.QuerySet["Attachment"]):
    def visible_to(self, user: User) -> "Attachments":
        mine = Access.objects.filter(party=party_of(user))
        written = mine.filter(level=Access.Level.AUTHOR)
        return self.filter(Q(docket__in=mine.values("docket"), is_draft=False) | Q(docket__in=written.values("docket")))


class Attachment(OfParty):
    docket = models.ForeignKey(Docket, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10)
    """What its content proved to be."""
    part = models.CharField(max_length=40, blank=True)
    """The section of the filing that it belongs to, if any."""
    is_draft = models.BooleanField(default=False)
    at = models.DateTimeField(default=clock.now)

    objects = Attachments.as_manager()

    class Meta:
        ordering = ["pk"]

    def get_absolute_url(self) -> str:
        return reverse("filings:attachment", args=[self.pk])
