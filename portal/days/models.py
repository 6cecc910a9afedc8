"""The market's settings, an operating day's gate, its runs, and the files of each run."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

import pandas as pd
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.jobs.files import scratch_case
from portal.jobs.models import Job, StoredFile
from portal.market import MARKET_TIME
from portal.tables.case import DayCase
from portal.tables.folder import read_day_case
from portal.tables.schema import Schema
from portal.tables.stored import read_stored

GATE = time(11, 30)


def gate_of(day: date) -> datetime:
    """An operating day's usual gate: declarations and offers are received until 11:30 on the day before."""
    return datetime.combine(day - timedelta(days=1), GATE, MARKET_TIME)


class MarketSettings(models.Model):
    """EOR's choices for the whole market. A row is never edited: the latest one holds."""

    embargo_days = models.PositiveSmallIntegerField(null=True)
    """A day's offers become public this many days after it begins; with 0, on publication. None: not chosen, as 0."""
    guarantees_from = models.DateField(null=True)
    """The first day on which what an agent owes is taken off its guarantee. None: it is only shown."""
    bid_percent = models.PositiveSmallIntegerField(default=20)
    low_percent = models.PositiveSmallIntegerField(default=20)
    expiry_days = models.PositiveSmallIntegerField(default=30)
    runs_at_gate = models.BooleanField(default=False)
    """Whether each day runs by itself when its gate passes."""
    set_at = models.DateTimeField(default=clock.now)
    set_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    @classmethod
    def current(cls) -> "MarketSettings":
        """The settings in force, or unsaved defaults if EOR has never changed them."""
        return cls.objects.order_by("pk").last() or cls()

    def counts_debts_on(self, day: date) -> bool:
        return self.guarantees_from is not None and self.guarantees_from <= day


class MarketDay(models.Model):
    """An operating day, and the moment at which it stops taking declarations and offers."""

    date = models.DateField(_("Day"), unique=True)
    closes_at = models.DateTimeField(_("Gate"))
    """EOR moves it to close the day early, or to reopen it."""
    offers_close_at = models.DateTimeField(null=True)
    """From when its offers are fixed, if EOR reopened it for everything else."""
    reminded_for = models.DateTimeField(null=True)
    """The `closes_at` for which reminders have gone out. If the gate moves, they go out again."""
    announced_for = models.DateTimeField(null=True)
    """The `closes_at` whose passing has been announced."""
    run_for = models.DateTimeField(null=True)
    """The `closes_at` at which it ran by itself, or was found not to need it."""

    class Meta:
        ordering = ["-date"]

    @classmethod
    def of(cls, day: Any) -> "MarketDay":
        """The day's row, or an unsaved one if nothing has happened on it yet."""
        return cls.objects.filter(date=day).first() or cls(date=day, closes_at=gate_of(day))

    @classmethod
    def stored(cls, day: Any) -> "MarketDay":
        """The day's row, saved with the usual gate if it had none."""
        return cls.objects.get_or_create(date=day, defaults={"closes_at": gate_of(day)})[0]

    @property
    def is_open(self) -> bool:
        return clock.now() < self.closes_at

    @property
    def offers_may_change(self) -> bool:
        return clock.now() < min(self.closes_at, self.offers_close_at or self.closes_at)


def next_open_day() -> date:
    """The first day from tomorrow on that still takes files."""
    day = clock.today() + timedelta(days=1)
    while not MarketDay.of(day).is_open:
        day += timedelta(days=1)
    return day


class Runs(models.QuerySet["Run"]):
    def published(self) -> "Runs":
        """Every version that was ever published."""
        return self.filter(state=Run.State.PUBLISHED)

    def current(self) -> "Runs":
        """Each day's latest published version."""
        return self.filter(is_current=True)

    def visible_to(self, user: Any) -> "Runs":
        return self if user.is_authenticated and user.role == Role.EOR else self.published()


class Run(models.Model):
    """One clearing and settlement of a day. Once published it is a version, and its files never change."""

    class State(models.TextChoices):
        SOLVING = "solving", _("Running")
        SOLVED = "solved", _("To review")
        PUBLISHED = "published", _("Published")

    date = models.DateField(_("Day"), db_index=True)
    state = models.CharField(_("State"), max_length=9, choices=State, default=State.SOLVING)
    version = models.PositiveSmallIntegerField(_("Version"), null=True)
    """Given on publication: 1 is the predispatch, and later ones are redispatches."""
    is_current = models.BooleanField(default=False)
    previous = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    """The version that this run was made to replace."""
    reason = models.TextField(_("Reason"), blank=True)
    periods = models.JSONField(default=list)
    """The periods that a redispatch clears anew. Empty: the whole day."""
    rules = models.CharField(_("Rule set"), max_length=40, blank=True)
    sources = models.JSONField(default=dict)
    """What its case was built from: `submissions`, the ids of those that counted, and a `digest` of all inputs."""
    summary = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(_("Started"), default=clock.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    published_at = models.DateTimeField(_("Published on"), null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    publication_reason = models.TextField(blank=True)
    """Why EOR published it in spite of its flags."""
    published_flags = models.JSONField(default=list)
    """The flags that were open at publication, each a `Problem` that anyone may read."""

    objects = Runs.as_manager()

    class Meta:
        ordering = ["-date", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["date", "version"], name="one_run_for_each_version"),
            models.UniqueConstraint(fields=["date"], condition=Q(is_current=True), name="one_current_run"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("runs:run", args=[self.pk])

    @property
    def has_failed(self) -> bool:
        return self.state == self.State.SOLVING and self.job is not None and self.job.state == Job.State.FAILED

    @property
    def warnings(self) -> list[dict[str, str]]:
        return [*self.sources.get("warnings", ()), *self.summary.get("warnings", ())]

    def stored(self, part: str) -> dict[str, StoredFile]:
        """The files of one `RunFile.Part`, by name."""
        return {row.file.name: row.file for row in self.files.filter(part=part).select_related("file")}

    def table(self, schema: Schema, part: str = "results", period: int | None = None) -> pd.DataFrame:
        """One table of the run, by default a result; empty if the run has no such file.

        With `period`, only that hour's rows, which is much quicker than all of them.
        """
        row = self.files.filter(part=part, file__name=f"{schema.name}.csv").select_related("file").first()
        return schema.frame() if row is None else _parsed(_Source(schema, row.file), period).copy(deep=False)

    def case(self, part: str = "admitted") -> DayCase:
        """The run's input tables, by default those that were admitted to the clearing."""
        with scratch_case({name: file.read() for name, file in self.stored(part).items()}) as (folder, _results):
            return read_day_case(folder)


class RunFile(models.Model):
    """One stored file of a run: an input or a result."""

    class Part(models.TextChoices):
        CASE = "case"
        """Everything that went in, guarantee balances included. Never public."""
        ADMITTED = "admitted"
        RESULTS = "results"
        PARTIAL = "partial"
        """Of a run that failed: the results of the periods that did clear."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="files")
    part = models.CharField(max_length=8, choices=Part)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")


class _Source:
    """A stored table, equal to any other with the same content."""

    def __init__(self, schema: Schema, file: StoredFile) -> None:
        self.schema, self.file, self.identity = schema, file, (file.sha256, *schema.fields)

    def __hash__(self) -> int:
        return hash(self.identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Source) and self.identity == other.identity


@lru_cache(maxsize=48)
def _parsed(source: _Source, period: int | None = None) -> pd.DataFrame:
    return read_stored(source.schema, source.file.read(), source.file.name, period)
