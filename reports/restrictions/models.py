"""The two indicative figures of each day with no CARN in force: its restriction costs and its indicative CARN."""

import pandas as pd
from django.db import models

from portal.days.models import Run
from portal.jobs.models import Job, StoredFile
from portal.tables.directions import directed_name
from portal.tables.schema import Schema
from portal.tables.stored import read_stored
from portal.text import Text
from reports.summaries.models import Tally
from settlement.carn.models import GROUND_NAMES, Ground

INDICATIVE, EXEMPT, NO_AREA = "indicative", "exempt", "no_area"
"""A cost's standing: it is put down to its area, it is exempt, or no area answers for it."""

_OUTCOMES = {
    INDICATIVE: Text("Put down to the country", "Se atribuye al país"),
    EXEMPT: Text("Exempt", "Eximido"),
    NO_AREA: Text("No country answers for it", "Ningún país responde"),
}

AMOUNTS = ("cut_kw", "refunds_cents", "deficit_cents", "carn_cents")


class CostDay(models.Model):
    """The published run that a day's figures come from, and how far they have been computed."""

    day = models.DateField(unique=True)
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    has_costs = models.BooleanField(default=False)
    has_carn = models.BooleanField(default=False)
    """The indicative CARN has been computed, even if it came to nothing."""
    files = models.ManyToManyField(StoredFile, related_name="+")
    """The workings that the run's own files lack."""

    def table(self, schema: Schema) -> pd.DataFrame:
        """One table of the workings: the one computed after publication, or else the run's own."""
        file = self.files.filter(name=f"{schema.name}.csv").first()
        return self.run.table(schema) if file is None else read_stored(schema, file.read(), file.name, None)


class LimitCost(models.Model):
    """What one direction of a limit cost in one period, with the exemptions granted since."""

    day = models.DateField()
    period = models.PositiveSmallIntegerField()
    constraint = models.CharField(max_length=200)
    direction = models.CharField(max_length=3, blank=True)
    area = models.CharField(max_length=3, blank=True)
    """The responsible area, whether or not it is exempt."""
    cause = models.TextField(blank=True)
    exempt_in_case = models.BooleanField(default=False)
    ground = models.CharField(max_length=14, choices=Ground, blank=True)
    """Why it was exempted after the run. Blank if it was not."""
    standing = models.CharField(max_length=10)
    cut_kw = models.BigIntegerField(default=0)
    refunds_cents = models.BigIntegerField(default=0)
    deficit_cents = models.BigIntegerField(default=0)
    carn_cents = models.BigIntegerField(default=0)
    """Its share of the indicative CARN, before any exemption."""

    class Meta:
        ordering = ["day", "period", "constraint", "direction"]
        constraints = [
            models.UniqueConstraint(fields=["day", "period", "constraint", "direction"], name="one_cost_for_each_limit")
        ]

    @property
    def limit_name(self) -> Text:
        return directed_name(self.constraint, self.direction)

    @property
    def outcome_name(self) -> Text:
        return GROUND_NAMES[Ground(self.ground)] if self.ground else _OUTCOMES[self.standing]


class AreaCosts(Tally):
    """The sums of `LimitCost`, for each day and each month."""

    KEYS = ("area", "constraint", "cause", "standing")
    SUMS = AMOUNTS

    area = models.CharField(max_length=3)
    constraint = models.CharField(max_length=200)
    cause = models.TextField()
    standing = models.CharField(max_length=10)
    cut_kw = models.BigIntegerField()
    refunds_cents = models.BigIntegerField()
    deficit_cents = models.BigIntegerField()
    carn_cents = models.BigIntegerField()
