from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.disturbances.models import Disturbance
from portal.filings.calc.hours import Hours
from portal.filings.matters import Matter
from settlement.ledger.models import Posting


class DossierState(models.TextChoices):
    DRAFT = "draft", _("Draft")
    FILED = "filed", _("Awaiting EOR's opinion")
    FORWARDED = "forwarded", _("Awaiting CRIE's ruling")
    GRANTED = "granted", _("Force majeure granted")
    DENIED = "denied", _("Force majeure denied")
    WITHDRAWN = "withdrawn", _("Withdrawn by the OS/OM")


UNDECIDED = (DossierState.DRAFT, DossierState.FILED, DossierState.FORWARDED)
RULED = (DossierState.GRANTED, DossierState.DENIED)


class Cause(models.TextChoices):
    FIRE = "fire", _("Fire")
    FLOOD = "flood", _("Flood")
    EARTHQUAKE = "earthquake", _("Earthquake or eruption")
    STORM = "storm", _("Hurricane or storm")
    UNREST = "unrest", _("War, revolution or sabotage")
    OTHER = "other", _("Another event")


class Recommendation(models.TextChoices):
    GRANT = "grant", _("Grant it")
    GRANT_IN_PART = "grant_in_part", _("Grant it in part")
    DENY = "deny", _("Deny it")


class WithHours(models.Model):
    """A base for what names limits and runs of periods: a claim, or a ruling."""

    stored_hours = models.JSONField(default=list)

    class Meta:
        abstract = True

    @property
    def hours(self) -> list[Hours]:
        return [Hours.of(stored) for stored in self.stored_hours]


class Dossier(Matter, WithHours):
    """An OS/OM's request to be exempted from the CARN for force majeure.

    Its `hours` are those claimed. Once it is filed, only its state and EOR's opinion change.
    """

    prefix, route = "FM", "force_majeure:dossier"
    tones = {
        DossierState.DRAFT: "",
        DossierState.WITHDRAWN: "",
        DossierState.GRANTED: "good",
        DossierState.DENIED: "bad",
    }

    state = models.CharField(_("State"), max_length=9, choices=DossierState, default=DossierState.DRAFT)
    title = models.CharField(_("Title"), max_length=200)
    cause = models.CharField(_("Kind of event"), max_length=10, choices=Cause)
    event_day = models.DateField(_("Day of the event"))
    facts = models.TextField(blank=True)
    justification = models.TextField(blank=True)
    disturbances = models.ManyToManyField(Disturbance, related_name="+")
    recommendation = models.CharField(max_length=13, choices=Recommendation, blank=True)
    opinion = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.code} · {self.title}" if self.code else self.title


class Ruling(WithHours):
    """CRIE's resolution on a dossier.

    Its `hours` are those exempt: none, if it denies the claim. It stays on record if it is replaced.
    """

    dossier = models.ForeignKey(Dossier, models.PROTECT, related_name="rulings")
    resolution = models.CharField(max_length=64)
    reasons = models.TextField()
    notified_at = models.DateTimeField(default=clock.now)
    postings = models.ManyToManyField(Posting, related_name="+")

    class Meta:
        ordering = ["pk"]

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            raise TypeError("A ruling never changes.")
        super().save(*args, **options)

    @property
    def granted(self) -> bool:
        return bool(self.stored_hours)
