import io
import zipfile
from functools import cached_property
from typing import Any, Self

import pandas as pd
from django.db import models
from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.predispatch.calc.tables import INVALIDATED
from auctions.rights.models import Call
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.models import Job, StoredFile
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.tables.stored import read_result
from reports.scenarios.calc.variation import Variation
from reports.scenarios.exemptions import exempted_case
from settlement.ledger.calc.entries import Account


class Scenarios(models.QuerySet["Scenario"]):
    def owned_by(self, user: User) -> Self:
        return self.filter(created_by__organisation=user.organisation)

    def visible_to(self, user: User) -> Self:
        """An organisation's own scenarios, and EOR's trial periods.

        A scenario reveals its author's plans, so not even EOR sees another's.
        """
        return self.filter(Q(created_by__organisation=user.organisation) | Q(is_trial=True))

    def counted(self) -> Any:
        """The scenarios, each with its count of days: `total`, `done` and `failed`."""
        failed = Q(days__results=None, days__job__state=Job.State.FAILED)
        counts = {"total": Count("days"), "done": Count("days__results"), "failed": Count("days", filter=failed)}
        return self.annotate(**counts).select_related("created_by__organisation").order_by("-pk")


class Scenario(models.Model):
    """A range of published days, and the changes with which they are cleared again."""

    class Rights(models.TextChoices):
        NEWER = "newer", _("All as called since November 2020")
        OLDER = "older", _("All as called before November 2020")

    name = models.CharField(max_length=120)
    first = models.DateField()
    last = models.DateField()
    rules = models.CharField(max_length=40, blank=True)
    rights = models.CharField(max_length=5, choices=Rights, blank=True)
    limits = models.JSONField(default=list)
    lines = models.JSONField(default=list)
    exempt_share_as_printed = models.BooleanField(default=False)
    is_trial = models.BooleanField(default=False)
    """It is a trial period of EOR's, which takes in each day of its range, and each redispatch, on publication."""
    created_at = models.DateTimeField(default=clock.now)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = Scenarios.as_manager()

    total: int
    done: int
    failed: int

    def get_absolute_url(self) -> str:
        return reverse("scenarios:scenario", args=[self.pk])

    @property
    def variation(self) -> Variation:
        return Variation(self.rules, self.rights, self.limits, self.lines, self.exempt_share_as_printed)

    @property
    def is_running(self) -> bool:
        """Of a `counted` scenario."""
        return self.done + self.failed < self.total


class Days(models.QuerySet["ScenarioDay"]):
    def unfinished(self) -> Self:
        return self.filter(results=None).exclude(job__state=Job.State.FAILED)


class ScenarioDay(models.Model):
    """One published version of a day, cleared again."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="days")
    date = models.DateField()
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    turn = models.PositiveSmallIntegerField(default=0)
    """Its place in the scenario. Days wait in this order, so a long scenario does not hold up a short one."""
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    results = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    """A results folder, zipped."""
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    """The `comparison.measures` of the scenario's day. `before` has the official day's."""
    exemptions = models.JSONField(default=list)
    """With the exempt share as printed: the rulings and measures that stood when the day was cleared."""

    objects = Days.as_manager()

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["scenario", "date"], name="one_day_in_each_scenario")]

    def get_absolute_url(self) -> str:
        return reverse("scenarios:day", args=[self.scenario_id, self.date])

    @property
    def state(self) -> State:
        if self.results_id:
            return self.State.DONE
        return self.State.FAILED if self.job and self.job.state == Job.State.FAILED else self.State.WAITING

    @property
    def problems(self) -> list[Any]:
        return self.job.problems if self.job and self.state == self.State.FAILED else []

    def case(self) -> DayCase:
        """The day's case with the scenario's changes.

        It starts from the inputs as admitted, which hold no guarantee.
        """
        return self.scenario.variation.applied_to(exempted_case(self.run.case("admitted"), self.exemptions))

    def table(self, schema: Schema) -> pd.DataFrame:
        """A table of the scenario's results.

        Screening depends on nothing that a scenario changes, so `invalidated` is the official one.
        """
        if schema is INVALIDATED:
            return self.run.table(schema)
        return read_result(schema, self._archive.read(f"{schema.name}.csv")).reset_index(drop=True)

    @cached_property
    def _archive(self) -> zipfile.ZipFile:
        assert self.results
        return zipfile.ZipFile(io.BytesIO(self.results.read()))


class Effect(models.Model):
    """An account's amount under one concept, officially and in the scenario. Positive: a charge to its holder."""

    day = models.ForeignKey(ScenarioDay, models.CASCADE, related_name="effects")
    kind = models.CharField(max_length=12)
    code = models.CharField(max_length=64, blank=True)
    area = models.CharField(max_length=3, blank=True)
    concept = models.CharField(max_length=24)
    before_cents = models.BigIntegerField()
    after_cents = models.BigIntegerField()
    before_kw = models.BigIntegerField()
    after_kw = models.BigIntegerField()
    """The energy withdrawn, less that injected."""

    @property
    def account(self) -> Account:
        return Account(self.kind, self.code)

    @property
    def gain_cents(self) -> int:
        return self.before_cents - self.after_cents


class PrintedAuction(models.Model):
    """A published call, cleared again with formula (4.1) as printed."""

    call = models.OneToOneField(Call, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    files = models.ManyToManyField(StoredFile, related_name="+")
    record = models.JSONField(null=True)
    """Its `run.json`, once it is cleared and verified."""

    def get_absolute_url(self) -> str:
        return reverse("scenarios:auction", args=[self.call.code])

    @property
    def state(self) -> ScenarioDay.State:
        if self.record:
            return ScenarioDay.State.DONE
        failed = self.job and self.job.state == Job.State.FAILED
        return ScenarioDay.State.FAILED if failed else ScenarioDay.State.WAITING

    @property
    def problems(self) -> list[Any]:
        return self.job.problems if self.job and self.state == ScenarioDay.State.FAILED else []
