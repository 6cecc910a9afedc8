"""Each day's CARN as it now stands. Earlier versions are in the runs' files, and every change is in the ledger."""

from typing import Any, Self

from django.db import models
from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.models import StoredFile
from portal.tables.directions import MAX, MIN, directed_name
from portal.text import Text
from settlement.carn.calc.tables import LIMIT_OUTCOMES, PERIOD_OUTCOMES


class PublicRows(models.QuerySet[Any]):
    def visible_to(self, user: object) -> Self:
        return self


class CarnDay(models.Model):
    """Where a day's figures come from: a published run, or a file of those that EOR published."""

    day = models.DateField(unique=True)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    billed_elsewhere = models.BooleanField(default=False)
    """The day has an `OutsideBill`, so the ledger takes only what differs from it."""
    allocated_kw = models.JSONField(default=dict)
    """For each area, the kW of the rights that withdraw in it."""

    def get_absolute_url(self) -> str:
        return reverse("carn:day", args=[self.day])


class OutsideBill(models.Model):
    """An area's share of one period's CARN that was billed outside Istmo. It outlasts later runs and imports."""

    day = models.DateField(db_index=True)
    period = models.PositiveSmallIntegerField()
    constraint = models.CharField(max_length=20, blank=True)
    area = models.CharField(max_length=3)
    share_cents = models.BigIntegerField()


class CarnHour(models.Model):
    """One period's CARN and the tests that it met, as in `carn_periods.csv`. An imported hour may lack the tests."""

    day = models.DateField()
    period = models.PositiveSmallIntegerField()
    debits_cents = models.BigIntegerField(null=True)
    rent_cents = models.BigIntegerField(null=True)
    cmorc_cents = models.BigIntegerField(null=True)
    rent_exceeds_cmorc = models.BooleanField(null=True)
    dearer_supply = models.BooleanField(null=True)
    carn_cents = models.BigIntegerField()
    outcome = models.CharField(max_length=20)
    cause = models.TextField(blank=True)

    objects = PublicRows.as_manager()

    class Meta:
        ordering = ["day", "period"]
        constraints = [models.UniqueConstraint(fields=["day", "period"], name="one_carn_hour")]

    @property
    def outcome_name(self) -> Text:
        return PERIOD_OUTCOMES[self.outcome]


class Ground(models.TextChoices):
    """The grounds on which CARN is exempted (CRIE-39-2019, V)."""

    FORCE_MAJEURE = "force_majeure"
    EMERGENCY = "emergency"
    SECURITY_ORDER = "security_order"


GROUND_NAMES = {
    Ground.FORCE_MAJEURE: Text("Force majeure", "Fuerza mayor"),
    Ground.EMERGENCY: Text("Emergency", "Emergencia"),
    Ground.SECURITY_ORDER: Text("Security order", "Orden de seguridad"),
}


class CarnShare(models.Model):
    """One limit's share of a period's CARN, as in `carn_limits.csv`, with the exemptions granted since."""

    day = models.DateField()
    period = models.PositiveSmallIntegerField()
    constraint = models.CharField(max_length=20, blank=True)
    area = models.CharField(max_length=3)
    flow_kw = models.BigIntegerField(null=True)
    limit_kw = models.BigIntegerField(null=True)
    required_flow_kw = models.BigIntegerField(null=True)
    excess_kw = models.BigIntegerField(null=True)
    cause = models.TextField(blank=True)
    share_cents = models.BigIntegerField()
    """Before any exemption."""
    original_outcome = models.CharField(max_length=20)
    """The outcome in the run or the imported file, before any later exemption."""
    outcome = models.CharField(max_length=20)
    amount_cents = models.BigIntegerField()
    """What the area owes."""
    ground = models.CharField(max_length=14, choices=Ground, blank=True)
    """Why it was exempted after the run. Blank if it was not."""

    objects = PublicRows.as_manager()

    class Meta:
        ordering = ["day", "period", "pk"]
        indexes = [models.Index(fields=["day", "period"])]

    @property
    def direction(self) -> str:
        """The one in which required energy passed the limit. Blank with no excess, or where an import did not say."""
        if not self.excess_kw or self.required_flow_kw is None or self.limit_kw is None:
            return ""
        return MAX if self.required_flow_kw > self.limit_kw else MIN

    @property
    def limit_name(self) -> Text:
        return directed_name(self.constraint, self.direction)

    @property
    def outcome_name(self) -> Text:
        return GROUND_NAMES[Ground(self.ground)] if self.ground else LIMIT_OUTCOMES[self.outcome]


class Exemption(models.Model):
    """One period, or one limit in one period, that a ruling, an emergency or an order leaves out of the CARN."""

    key = models.CharField(max_length=100, db_index=True)
    """What granted it, such as `dossier:12` or `measure:3`."""
    ground = models.CharField(max_length=14, choices=Ground)
    day = models.DateField(db_index=True)
    period = models.PositiveSmallIntegerField()
    constraint = models.CharField(max_length=20, blank=True)
    direction = models.CharField(max_length=3, blank=True, default="")
    """Blank: both."""
    area = models.CharField(max_length=3, blank=True)
    cause = models.TextField(blank=True)
    notified_on = models.DateField(null=True)

    @property
    def limit_name(self) -> Text:
        return directed_name(self.constraint, self.direction)


class Monthly(models.Model):
    """A country's figure for one month, with the uploaded file that gave it."""

    month = models.DateField()
    area = models.CharField(max_length=3)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=clock.now)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = PublicRows.as_manager()

    class Meta:
        abstract = True
        ordering = ["-month", "area"]
        constraints = [models.UniqueConstraint(fields=["month", "area"], name="one_%(class)s_for_each_month")]


class Demand(Monthly):
    """A country's demand in a month, by which it is credited for the other countries' CARN."""

    demand_kwh = models.BigIntegerField()


class BaseCharge(Monthly):
    """A country's complementary charge in a month, before any CARN."""

    interconnector_cents = models.BigIntegerField()
    non_interconnector_cents = models.BigIntegerField()


class Correction(models.Model):
    """CARN that a resolution gives back to an area, in one month and at the other countries' expense."""

    resolution = models.CharField(max_length=64)
    area = models.CharField(max_length=3)
    month = models.DateField()
    amount_cents = models.BigIntegerField()

    objects = PublicRows.as_manager()

    class Meta:
        ordering = ["-month", "resolution", "area"]
        constraints = [models.UniqueConstraint(fields=["resolution", "area"], name="one_correction_for_each_area")]
