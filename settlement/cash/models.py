"""What was billed and what was paid. What is still owed is never stored: `book` works it out from these rows."""

from typing import Any, Self

from django.db import models
from django.urls import reverse

from portal import clock
from portal.accounts.models import Role, User
from portal.jobs.models import StoredFile
from portal.text import Text
from settlement.cash.calc.references import notice_code, payment_code
from settlement.ledger.calc.cash import CASH_CONCEPT_NAMES, CashConcept
from settlement.ledger.calc.entries import Account
from settlement.ledger.permanent import Permanent, PermanentRows
from settlement.statements.models import Statement

INCOMING = (CashConcept.RECEIPT, CashConcept.DRAW)


class Recorded(Permanent):
    recorded_at = models.DateTimeField(default=clock.now)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class RegionalRows(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_regional else self.none()


class PartyRows(PermanentRows):
    def visible_to(self, user: User) -> Self:
        """An agent sees its own; an OS/OM, those of its area."""
        if user.is_regional:
            return self
        own = {"party": str(Account.agent(user.organisation.code))} if user.role == Role.AGENT else {"area": user.area}
        return self.filter(**own)


class OfParty(Recorded):
    party = models.CharField(max_length=80, db_index=True)
    """Who pays or is paid, as the ledger writes it: `agent:CODE`, `osom:ELS`, `cgc`, `transmission` or `eor`."""
    area = models.CharField(max_length=3, blank=True)

    objects = PartyRows.as_manager()

    class Meta:
        abstract = True

    @property
    def account(self) -> Account:
        return Account.parse(self.party)


class Terms(Recorded):
    """The settings of payment. The latest row holds, and a notice keeps those under which it was issued."""

    days_to_pay = models.PositiveSmallIntegerField(default=10)
    days_to_pay_out = models.PositiveSmallIntegerField(default=2)
    year_days = models.PositiveSmallIntegerField(default=360)
    days_to_draw = models.PositiveSmallIntegerField(default=1)
    age_band_days = models.PositiveSmallIntegerField(default=30)
    match_days = models.PositiveSmallIntegerField(default=5)
    bank = models.CharField(max_length=200, blank=True)
    bank_account = models.CharField(max_length=64, blank=True)

    @classmethod
    def current(cls) -> "Terms":
        return cls.objects.order_by("pk").last() or cls()


class InterestRate(Recorded):
    """The yearly rate of late interest from a day on. Of two rows for one day, the later holds."""

    valid_from = models.DateField()
    rate = models.PositiveIntegerField()
    """In thousandths of one per cent."""


class Beneficiary(OfParty):
    """The bank account into which a party is paid. Its latest row holds."""

    bank = models.CharField(max_length=200)
    bank_account = models.CharField(max_length=64)


class PaymentNotice(OfParty):
    """One party's net amount in a final DTER, with the day on which it is due."""

    id = models.PositiveIntegerField(primary_key=True)
    """Its number. It is counted under the books' lock, as a database's sequence would leave gaps."""
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    month = models.DateField(db_index=True)
    name = models.CharField(max_length=200, blank=True)
    amount_cents = models.BigIntegerField()
    """Positive: the party pays."""
    issued_on = models.DateField()
    due_on = models.DateField()
    terms = models.ForeignKey(Terms, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "party"], name="one_notice_for_each_party")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("cash:notice", args=[self.pk])

    @property
    def code(self) -> str:
        return notice_code(self.pk)


class PaymentOrder(Recorded):
    """Payments to creditors that EOR ordered together. Its file goes to the bank."""

    objects = RegionalRows.as_manager()

    def get_absolute_url(self) -> str:
        return reverse("cash:order", args=[self.pk])


class Payment(OfParty):
    """Money into or out of the settlement account. It is never edited, only reversed."""

    kind = models.CharField(max_length=24)
    """The concept under which the ledger has it."""
    amount_cents = models.BigIntegerField()
    """Always positive."""
    day = models.DateField()
    reference = models.CharField(max_length=200, blank=True)
    named = models.JSONField(default=list)
    """The numbers of the notices that it pays first."""
    order = models.ForeignKey(PaymentOrder, models.PROTECT, null=True, related_name="payments")
    beneficiary = models.ForeignKey(Beneficiary, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("cash:payment", args=[self.pk])

    @property
    def code(self) -> str:
        return payment_code(self.pk)

    @property
    def kind_name(self) -> Text:
        return CASH_CONCEPT_NAMES[self.kind]

    @property
    def bank_cents(self) -> int:
        """As the bank shows it: positive into the account."""
        return self.amount_cents if self.kind in INCOMING else -self.amount_cents


class PayoutPart(Permanent):
    """How much of a payment to a creditor is for one notice. Negative: an earlier excess, set against the rest."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="parts")
    notice = models.ForeignKey(PaymentNotice, models.PROTECT, related_name="+")
    amount_cents = models.BigIntegerField()


class Reversal(Recorded):
    """Undoes a payment that the bank returned, or that was recorded by mistake."""

    payment = models.OneToOneField(Payment, models.PROTECT, related_name="reversal")
    day = models.DateField()
    reason = models.CharField(max_length=200)
    is_mistake = models.BooleanField()
    """The money never moved as recorded, so the bank's statement will show no return."""


class BankLine(models.Model):
    """One movement of the bank's statement. It moves no money in the books until a person says what it is."""

    class State(models.TextChoices):
        OPEN = "open"
        PAYMENT = "payment"
        RETURN = "return"
        SET_ASIDE = "set_aside"

    account = models.CharField(max_length=64)
    bank_reference = models.CharField(max_length=200)
    day = models.DateField()
    amount_cents = models.BigIntegerField()
    """Positive: into the account."""
    reference = models.CharField(max_length=500, blank=True)
    name = models.CharField(max_length=200, blank=True)
    is_return = models.BooleanField(default=False)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    state = models.CharField(max_length=9, choices=State, default=State.OPEN, db_index=True)
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="bank_lines")
    reason = models.CharField(max_length=200, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = RegionalRows.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["account", "bank_reference"], name="a_bank_line_counts_once"),
            models.UniqueConstraint(fields=["payment", "state"], name="one_bank_line_for_each_payment"),
        ]

    def __str__(self) -> str:
        return self.bank_reference

    def get_absolute_url(self) -> str:
        return reverse("cash:bank-line", args=[self.pk])
