"""The workers' signs of life, and the extensions of a gate."""

from django.db import models

from portal import clock
from portal.accounts.models import User
from portal.days.models import MarketDay


class WorkerPulse(models.Model):
    """The last time that a machine's worker did the periodic work, by that machine's real clock and the database's."""

    machine = models.CharField(max_length=255, unique=True)
    own_time = models.DateTimeField()
    database_time = models.DateTimeField()


class GateExtension(models.Model):
    """A gate that EOR moved to a later time, and why. It is public, and never edited."""

    day = models.ForeignKey(MarketDay, models.PROTECT, related_name="+")
    was = models.DateTimeField()
    until = models.DateTimeField()
    reason = models.TextField()
    made_at = models.DateTimeField(default=clock.now)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]
