"""Calls, their bids, each attempt to clear them, and the awards."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property
from typing import Any, Self

import pandas as pd
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.record import RECORD_FILE
from auctions.rights.calc.case import Terms
from auctions.rights.calc.doubts import bid_doubt
from auctions.rights.calc.inputs import FINANCIAL, FIRM, SALE
from auctions.rights.signals import checking_bids
from auctions.rights.stored_files import by_name, table_in
from portal import clock
from portal.accounts.models import Role, User
from portal.jobs.models import Job, StoredFile
from portal.months import add_months
from portal.registry.models import agents_of
from portal.rulesets import rule_set
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.access import role_of


class Calls(models.QuerySet["Call"]):
    def public(self) -> Self:
        return self.exclude(state=Call.State.DRAFT)

    def published(self) -> Self:
        return self.filter(state=Call.State.PUBLISHED)

    def visible_to(self, user: Any) -> Self:
        return self if role_of(user) == Role.EOR else self.public()


class Call(models.Model):
    """An annual or monthly auction of transmission rights, from its draft to its published result."""

    class Kind(models.TextChoices):
        ANNUAL = "annual", _("Annual")
        MONTHLY = "monthly", _("Monthly")

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ANNOUNCED = "announced", _("Announced")
        PUBLISHED = "published", _("Awarded")
        CANCELLED = "cancelled", _("Called off")

    code = models.SlugField(_("Call"), max_length=12, unique=True)
    kind = models.CharField(_("Term"), max_length=7, choices=Kind)
    first_month = models.DateField(_("First month"))
    closes_at = models.DateTimeField(_("Bids close"))
    loss_factor = models.FloatField(default=0)
    price_group_limits = models.BooleanField(default=False)
    allow_sales = models.BooleanField(default=False)
    allow_financial_rights = models.BooleanField(default=False)
    max_bids_per_agent = models.PositiveSmallIntegerField(null=True)
    state = models.CharField(_("State"), max_length=9, choices=State, default=State.DRAFT)
    called_on = models.DateField(null=True)
    input_files = models.ManyToManyField(StoredFile, related_name="+")
    """The studies, capacities and prices that EOR gave."""
    announced_files = models.ManyToManyField(StoredFile, related_name="+")
    """The case as it was announced, with no bids."""
    warnings = models.JSONField(default=list)
    result = models.ForeignKey("Clearing", models.PROTECT, null=True, related_name="+")
    published_at = models.DateTimeField(null=True)
    screened_at = models.DateTimeField(null=True)
    """When its bids were checked against the guarantees, after the close."""
    cancellation = models.CharField(max_length=500, blank=True)

    objects = Calls.as_manager()

    class Meta:
        ordering = ["-first_month", "-pk"]

    def get_absolute_url(self) -> str:
        return reverse("calls:results" if self.result_id else "calls:call", args=[self.code])

    @property
    def months(self) -> int:
        return 12 if self.kind == self.Kind.ANNUAL else 1

    @property
    def calendar(self) -> list[date]:
        return [add_months(self.first_month, k) for k in range(self.months)]

    @property
    def terms(self) -> Terms:
        """The call's terms. A draft's are those that it would have if announced today."""
        day = self.called_on or clock.today()
        switches = self.price_group_limits, self.allow_sales, self.allow_financial_rights
        return Terms(
            day, self.first_month, self.months, rule_set(day), self.loss_factor, *switches, self.max_bids_per_agent
        )

    @property
    def is_open(self) -> bool:
        return self.state == self.State.ANNOUNCED and clock.now() < self.closes_at

    @property
    def is_closed(self) -> bool:
        """Past its close, and waiting for its result."""
        return self.state == self.State.ANNOUNCED and not self.is_open

    def given(self, schema: Schema) -> pd.DataFrame:
        """One of the tables that EOR gave for the draft."""
        return table_in(by_name(self.input_files), schema)

    def announced(self, schema: Schema) -> pd.DataFrame:
        """One of the tables as they were announced."""
        return table_in(by_name(self.announced_files), schema)


class Bids(models.QuerySet["Bid"]):
    def standing(self) -> Self:
        """The bids that count: each one's latest version, unless it was withdrawn."""
        return self.filter(ended_at=None)

    def published(self) -> Self:
        return self.standing().filter(call__state=Call.State.PUBLISHED)

    def visible_to(self, user: User) -> Self:
        """The sealed bids that a user may see: an agent its own, and no other role any.

        Anyone may read the `published`.
        """
        return self.filter(agent=user.organisation.code) if user.role == Role.AGENT else self.none()

    def certified_for(self, user: User) -> Self:
        """The awarded bids whose certificates the user may download."""
        return self.published().exclude(awarded_right="").filter(agent__in=agents_of(user))


class Bid(models.Model):
    """One version of a bid. Amending or withdrawing ends it, and never changes what it said."""

    class Kind(models.TextChoices):
        BUY = FIRM, _("Buy a firm right (DF)")
        BUY_FINANCIAL = FINANCIAL, _("Buy a financial right (DFPP)")
        SELL = SALE, _("Sell a right")

    call = models.ForeignKey(Call, models.PROTECT, related_name="bids")
    agent = models.CharField(max_length=64)
    number = models.PositiveIntegerField()
    """The bid's number among its own agent's, so that it tells nothing of how many the others placed."""
    injection_node = models.CharField(max_length=64)
    withdrawal_node = models.CharField(max_length=64)
    injection_area = models.CharField(max_length=3)
    withdrawal_area = models.CharField(max_length=3)
    kw = models.BigIntegerField()
    amount_cents = models.BigIntegerField()
    kind = models.CharField(max_length=4, choices=Kind, default=Kind.BUY)
    right = models.CharField(max_length=64, blank=True)
    """The right that a sale offers."""
    loss_cost_cents = models.BigIntegerField(null=True)
    placed_at = models.DateTimeField(default=clock.now)
    placed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    ended_at = models.DateTimeField(null=True)
    serial = models.PositiveIntegerField(null=True)
    """Its place in the published list. This and the next two are set on publication, or a rejection at the close."""
    rejection = models.JSONField(default=dict)
    awarded_right = models.CharField(max_length=64, blank=True, db_index=True)

    objects = Bids.as_manager()

    unfit: dict[int, Text] | None = None

    class Meta:
        ordering = ["agent", "number", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["call", "agent", "number"], condition=Q(ended_at=None), name="one_standing_version_of_a_bid"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("calls:award", args=[self.call.code, self.serial])

    @property
    def code(self) -> str:
        return f"{self.agent}-{self.number:02d}"

    @property
    def warnings(self) -> list[dict[str, str]]:
        """Why it does not fit its agent's guarantee, and why its figures look like a slip."""
        doubt = bid_doubt(self.code, self, self.call.terms.hours)
        if self.unfit is None:
            self.unfit = unfit_bids([self.agent])
        found = [text.as_json() for text in (self.unfit.get(self.pk), doubt) if text]
        return [self.rejection, *found] if self.rejection else found


def unfit_bids(agents: Collection[str] | None = None) -> dict[int, Text]:
    """The warning for each bid of these agents, or of all, that does not fit its guarantee now, by the bid's id."""
    answers: list[Any] = checking_bids.send(Bid, agents=agents)
    return {pk: text for _, found in answers for pk, text in found.items()}


def with_warnings(bids: Iterable[Bid]) -> list[Bid]:
    """The bids, checked against the guarantees together, which is much quicker than one by one."""
    found = list(bids)
    unfit = unfit_bids({bid.agent for bid in found})
    for bid in found:
        bid.unfit = unfit
    return found


class Clearing(models.Model):
    """One attempt to clear a call. Its files never change."""

    call = models.ForeignKey(Call, models.PROTECT, related_name="clearings")
    case_files = models.ManyToManyField(StoredFile, related_name="+")
    result_files = models.ManyToManyField(StoredFile, related_name="+")
    record = models.JSONField(default=dict)
    """Its `run.json`, once every month is cleared."""
    created_at = models.DateTimeField(default=clock.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def stored(self, part: str) -> dict[str, StoredFile]:
        """The files of the `case` or of the `results`, by name."""
        return by_name(self.case_files if part == "case" else self.result_files)

    def table(self, schema: Schema, part: str = "results") -> pd.DataFrame:
        return table_in(self.stored(part), schema)

    @cached_property
    def parts(self) -> list["ClearedMonth"]:
        return list(self.months.select_related("job"))

    @property
    def record_hash(self) -> str:
        """The SHA-256 of `run.json`, which names the hash of every input and result, and so stands for them all."""
        return self.stored("results")[RECORD_FILE].sha256

    @property
    def months_done(self) -> int:
        return sum(part.is_done for part in self.parts)

    @property
    def state(self) -> str:
        """`running`; `stopped` if a job failed; else `verified`, or `violated`."""
        if self.record:
            return "verified" if self.record["verified"] else "violated"
        return "running" if any(part.job and part.job.is_active for part in self.parts) else "stopped"


class ClearedMonth(models.Model):
    """One month of a clearing, with the job that clears it and, once that is done, its files."""

    clearing = models.ForeignKey(Clearing, models.PROTECT, related_name="months")
    month = models.DateField()
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    files = models.ManyToManyField(StoredFile, related_name="+")
    is_done = models.BooleanField(default=False)

    class Meta:
        ordering = ["month"]


class Award(models.Model):
    """What an admitted bid got in one month. There are none before publication."""

    call = models.ForeignKey(Call, models.PROTECT, related_name="awards")
    bid = models.ForeignKey(Bid, models.PROTECT, related_name="awards")
    month = models.DateField(db_index=True)
    kw = models.BigIntegerField()
    payment_cents = models.BigIntegerField()
    unregistered_cents = models.BigIntegerField(default=0)
    """What the agent owes for it beyond the payments in the registry of firm rights.

    For a financial right, its payment. For a sale, the part of the original payment that left the registry with the MW
    sold and is still due, less the proceeds.
    """
    limited_by = models.CharField(max_length=200, blank=True)
    limited_test = models.CharField(max_length=8, blank=True)

    class Meta:
        ordering = ["bid__serial", "month"]
        constraints = [models.UniqueConstraint(fields=["bid", "month"], name="one_award_a_bid_and_month")]
