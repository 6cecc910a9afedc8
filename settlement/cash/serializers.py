"""What the API gives for notices, payments, the bank's lines and the running accounts."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.web.rest import MwField, TextField, UsdField
from settlement.cash import words
from settlement.cash.bank_lines import proposals, token
from settlement.cash.book import current_book
from settlement.cash.calc.references import notice_code, payment_code
from settlement.cash.models import BankLine, Beneficiary, InterestRate, Payment, PaymentNotice, Reversal, Terms
from settlement.ledger.serializers import MonthField


def _usd(source: str, meaning: str | None = None) -> UsdField:
    return UsdField(source=source, max_digits=20, help_text=meaning)


def _once(serializer: serializers.Serializer, make: Any) -> Any:
    """What `make` gives, worked out once for a whole list."""
    context: Any = serializer.context
    if make not in context:
        context[make] = make()
    return context[make]


class NoticeStandingSerializer(serializers.Serializer):
    state = serializers.CharField(help_text="`pending`, `partly_paid`, `overdue` or `paid`.")
    interest_usd = _usd("interest")
    paid_usd = _usd("paid")
    unpaid_usd = _usd("unpaid")


class PaymentNoticeSerializer(serializers.ModelSerializer):
    code = serializers.CharField(help_text="The reference to give with a payment.")
    month = MonthField()
    amount_usd = _usd("amount_cents", "Positive: the party pays. Negative: it is paid.")
    standing = serializers.SerializerMethodField()

    class Meta:
        model = PaymentNotice
        fields = ("id", "code", "month", "party", "name", "area", "amount_usd", "issued_on", "due_on", "standing")

    @extend_schema_field(NoticeStandingSerializer)
    def get_standing(self, notice: PaymentNotice) -> Any:
        book = _once(self, current_book)
        row = book.of(notice)
        amounts = {"interest": row.interest, "paid": row.cents + row.interest - row.unpaid, "unpaid": row.unpaid}
        return NoticeStandingSerializer({"state": words.state_of(row, book.today), **amounts}).data


class PaymentReversalSerializer(serializers.ModelSerializer):
    class Meta:
        model = Reversal
        fields = ("day", "reason", "is_mistake")


class PaymentSerializer(serializers.ModelSerializer):
    code = serializers.CharField()
    kind = serializers.CharField(help_text="`RECEIPT` or `DRAW`, in; `PAYOUT` or `EXCESS_RETURNED`, out.")
    amount_usd = _usd("amount_cents")
    reversal = PaymentReversalSerializer(allow_null=True)

    class Meta:
        model = Payment
        fields = ("id", "code", "kind", "party", "day", "amount_usd", "reference", "order", "reversal")


class PaymentOrderSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    recorded_at = serializers.DateTimeField()
    payments = PaymentSerializer(many=True)


class BankProposalSerializer(serializers.Serializer):
    token = serializers.CharField(help_text="Send it to confirm this proposal.")
    action = serializers.CharField(help_text="`receipt`, `recorded` or `return`.")
    party = serializers.CharField()
    about = serializers.ListField(child=serializers.CharField(), help_text="The codes of its payment or its notices.")
    why = TextField()
    is_sure = serializers.BooleanField()


class BankLineSerializer(serializers.ModelSerializer):
    amount_usd = _usd("amount_cents", "Positive: into the account.")
    state = serializers.CharField(help_text="`open`, `payment`, `return` or `set_aside`.")
    proposal = serializers.SerializerMethodField()

    class Meta:
        model = BankLine
        fields = (
            *("id", "account", "bank_reference", "day", "amount_usd", "reference", "name"),
            *("state", "payment", "reason", "proposal"),
        )

    @extend_schema_field(BankProposalSerializer(allow_null=True))
    def get_proposal(self, line: BankLine) -> Any:
        if not (found := _once(self, proposals).get(line.pk)):
            return None
        about = [payment_code(found.payment)] if found.payment else [notice_code(number) for number in found.notices]
        return BankProposalSerializer(found._asdict() | {"token": token(line.pk, found), "about": about}).data


class BankConfirmationSerializer(serializers.Serializer):
    proposals = serializers.ListField(
        child=serializers.CharField(max_length=120), source="proposals_seen", max_length=1000, help_text="Their tokens."
    )


class BankImportSerializer(serializers.Serializer):
    new = serializers.IntegerField()
    known = serializers.IntegerField(help_text="Movements that an earlier file had. They do not count again.")


class AccountSideSerializer(serializers.Serializer):
    billed_usd = _usd("billed")
    interest_usd = _usd("interest")
    paid_usd = _usd("paid")
    due_usd = _usd("due")
    overdue_usd = _usd("overdue")
    by_age_usd = serializers.ListField(
        source="by_age", child=UsdField(max_digits=20), help_text="Not yet due, three bands of days late, and older."
    )


class RunningAccountSerializer(serializers.Serializer):
    party = serializers.CharField()
    pays = AccountSideSerializer()
    collects = AccountSideSerializer()
    credit_usd = _usd("credit", "Paid in excess.")
    balance_usd = _usd("balance", "Positive: the party owes.")


class CashPositionSerializer(serializers.Serializer):
    received_usd = _usd("received")
    paid_usd = _usd("paid")
    held_usd = _usd("held")
    for_creditors_usd = _usd("for_creditors")
    overpayments_usd = _usd("overpayments")


class PaymentTermsSerializer(serializers.ModelSerializer):
    class Meta:
        model = Terms
        exclude = ("id", "recorded_at", "recorded_by")


class InterestRateSerializer(serializers.ModelSerializer):
    rate_percent = MwField(source="rate", help_text="For a year.")

    class Meta:
        model = InterestRate
        fields = ("valid_from", "rate_percent")


class BeneficiarySerializer(serializers.ModelSerializer):
    class Meta:
        model = Beneficiary
        fields = ("party", "bank", "bank_account", "recorded_at")


class EarlierNoticesSerializer(serializers.Serializer):
    month = MonthField()
