from datetime import date
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.filings.calc.hours import Hours
from settlement.ledger.models import Posting


class MeasureKind(models.TextChoices):
    EMERGENCY = "emergency", _("State of emergency")
    REAL_TIME_ORDER = "real_time_order", _("Real-time security order")
    ORDERED_LIMIT = "ordered_limit", _("Limit ordered for security")


class Measures(models.QuerySet["Measure"]):
    def visible_to(self, user: object) -> Self:
        return self

    def on(self, day: date) -> Self:
        """The measures that cover a day and have not been annulled."""
        return self.filter(first_day__lte=day, last_day__gte=day, annulled_at=None)


class Measure(models.Model):
    """An emergency or a security order of EOR's, which exempts its periods or its limit from the CARN.

    It is public, and never edited: a correction annuls it and records another.
    """

    kind = models.CharField(_("Measure"), max_length=15, choices=MeasureKind)
    areas = models.JSONField(default=list)
    """The areas concerned. Empty: the whole regional system."""
    constraint = models.CharField(_("Transfer limit"), max_length=20, blank=True)
    direction = models.CharField(max_length=3, blank=True, default="")
    """The limit's `max` or `min`. Blank: both."""
    limit_kw = models.BigIntegerField(null=True)
    first_day = models.DateField(db_index=True)
    first_period = models.PositiveSmallIntegerField()
    last_day = models.DateField()
    last_period = models.PositiveSmallIntegerField()
    text = models.TextField()
    """The emergency's justification, or the instruction given."""
    recorded_at = models.DateTimeField(default=clock.now)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    annulled_at = models.DateTimeField(null=True)
    annulment = models.TextField(blank=True)
    postings = models.ManyToManyField(Posting, related_name="+")

    objects = Measures.as_manager()

    class Meta:
        ordering = ["-first_day", "-first_period", "-pk"]

    def get_absolute_url(self) -> str:
        return reverse("emergencies:measure", args=[self.pk])

    @property
    def hours(self) -> Hours:
        return Hours.of(vars(self))
