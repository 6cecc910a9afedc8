from datetime import date
from typing import Self

from django.db import models
from django.db.models import Q, Sum
from django.urls import reverse

from portal import clock
from portal.accounts.models import Role, User
from portal.days.models import Run
from portal.text import Text
from settlement.ledger.calc.cash import CASH_CONCEPT_NAMES, CASH_KINDS, SOURCE, CashHolder
from settlement.ledger.calc.entries import CONCEPT_NAMES, PARTICIPANTS, Account, Concept, Entry, Holder
from settlement.ledger.permanent import Permanent, PermanentRows


class Rows(PermanentRows):
    """Declared here because django-stubs does not always resolve a manager made from another module's class."""


class ClosedMonth(Permanent):
    """Once a month is closed, neither it nor any earlier one takes a new posting."""

    month = models.DateField(unique=True)

    objects = Rows.as_manager()


class MarketPostings(models.Manager["Posting"]):
    def get_queryset(self) -> Rows:
        return Rows(self.model, using=self._db).exclude(source__startswith=SOURCE)


class Posting(Permanent):
    """Ledger lines that add up to zero, posted together for one source, such as a day or a resolution."""

    source = models.CharField(max_length=240)
    """What it is for, such as `day:2021-01-15`. All the postings of a source add up to what is now due for it."""
    sequence = models.PositiveIntegerField()
    """1 for the source's first posting, 2 for the first change to it, and so on."""
    month = models.DateField(db_index=True)
    """The month of the DTER that carries it."""
    description = models.JSONField()
    url = models.CharField(max_length=300, blank=True)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    posted_at = models.DateTimeField(default=clock.now)
    posted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64)
    """The SHA-256 of its lines and of the previous posting's digest, so that none can change or vanish unnoticed."""

    everything = Rows.as_manager()
    objects = MarketPostings()
    """Those that a DTER carries. The cash book's are only in `everything`."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["source", "sequence"], name="one_posting_for_each_step")]

    def get_absolute_url(self) -> str:
        book = "&book=cash" if self.source.startswith(SOURCE) else ""
        return f"{reverse('ledger:lines')}?posting={self.pk}{book}"


class Amounts(PermanentRows):
    def visible_to(self, user: User) -> Self:
        """An agent sees its own account; an OS/OM, every account of its area."""
        if user.is_regional:
            return self
        own = Q(kind__in=(Holder.AGENT, CashHolder.AGENT), code=user.organisation.code)
        return self.filter(own if user.role == Role.AGENT else Q(area=user.area))

    def in_book(self, *, cash: bool) -> Self:
        """The lines of the cash book, or else those that the DTERs carry."""
        return self.filter(kind__in=CASH_KINDS) if cash else self.exclude(kind__in=CASH_KINDS)

    def of(self, account: Account) -> Self:
        return self.filter(kind=account.kind, code=account.code)

    def are_participants(self) -> bool:
        """Whether none is of the market's own accounts, so that their total is to be paid or collected."""
        return not self.exclude(kind__in=PARTICIPANTS).exists()

    def total(self) -> int:
        return int(self.aggregate(cents=Sum("amount_cents"))["cents"] or 0)


class Amount(Permanent):
    """Money on an account, under a concept. Positive: a charge to the account's holder."""

    kind = models.CharField(max_length=12)
    code = models.CharField(max_length=64, blank=True)
    area = models.CharField(max_length=3, blank=True)
    concept = models.CharField(max_length=24)
    is_adjustment = models.BooleanField()
    """It changes an amount that was posted before, or belongs to an earlier month."""
    amount_cents = models.BigIntegerField()

    objects = Amounts.as_manager()

    class Meta:
        abstract = True

    @property
    def account(self) -> Account:
        return Account(self.kind, self.code)

    @property
    def concept_name(self) -> Text:
        return CASH_CONCEPT_NAMES.get(self.concept) or CONCEPT_NAMES[Concept(self.concept)]

    @property
    def is_cash(self) -> bool:
        return self.kind in CASH_KINDS

    @property
    def is_participants(self) -> bool:
        return self.kind in PARTICIPANTS


class _MarketLines(models.Manager["Line"]):
    def get_queryset(self) -> Amounts:
        return Amounts(self.model, using=self._db).in_book(cash=False)


MarketLines = _MarketLines.from_queryset(Amounts)


class Line(Amount):
    """One amount of a posting. The ledger is the sum of these."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="lines")
    month = models.DateField()
    day = models.DateField(null=True)
    period = models.PositiveSmallIntegerField(null=True)
    """None for a day's charges, whose hours are in the run's `charges.csv`."""
    reference = models.CharField(max_length=200, blank=True)
    explanation = models.JSONField(null=True)

    everything = Amounts.as_manager()
    objects = MarketLines()  # type: ignore[misc]
    """Those that a DTER carries. The cash book's are only in `everything`, so that no total takes them by mistake."""

    class Meta:
        indexes = [
            models.Index(fields=["month", "area"]),
            models.Index(fields=["kind", "code", "month"]),
            models.Index(fields=["concept", "day"]),
        ]

    def get_absolute_url(self) -> str:
        return reverse("ledger:line", args=[self.pk])

    @property
    def entry(self) -> Entry:
        explanation = Text.from_json(self.explanation) if self.explanation else None
        return Entry(self.account, self.concept, self.amount_cents, self.day, self.period, self.reference, explanation)


class RefundDay(models.Model):
    """A right's refunds in a day's current run, before and after they were rounded hour by hour."""

    day = models.DateField(db_index=True)
    right = models.CharField(max_length=64)
    holder = models.CharField(max_length=64)
    unrounded_cents = models.CharField(max_length=80)
    """An exact fraction, such as `-3091/3`."""
    amount_cents = models.BigIntegerField()


def last_closed_month() -> date | None:
    return ClosedMonth.objects.aggregate(last=models.Max("month"))["last"]
