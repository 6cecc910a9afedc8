"""EOR's settings for payment: the terms, the rates of late interest and the creditors' bank accounts."""

from datetime import date
from typing import Any

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from settlement.cash.book import Debtors
from settlement.cash.models import Beneficiary, InterestRate, Terms
from settlement.cash.parties import account_url, party_named
from settlement.cash.postings import post_interest
from settlement.ledger.posting import books

_TERMS = Text("The terms of payment were changed", "Se cambiaron las condiciones de pago")
_RATE = Text("Late interest is {rate:g}% a year from {day}", "Mora del {rate:g}% anual desde el {day:%d/%m/%Y}")
_REWRITES = Text(
    "A rate from {day} would change what payments already recorded have paid. Start it after {last}.",
    "Una tasa desde el {day:%d/%m/%Y} cambiaría lo que cubrieron pagos ya registrados. "
    "Hágala regir después del {last:%d/%m/%Y}.",
)
_ACCOUNT = Text(
    "{party} is now paid into account {account} at {bank}",
    "A {party} se le paga ahora en la cuenta {account} de {bank}",
)


def set_terms(*, user: User, **values: Any) -> Terms:
    """Notices already issued keep their due dates and their length of year."""
    with books():
        audit(user, "cash.terms", _TERMS)
        return Terms.objects.create(recorded_by=user, **values)


def set_rate(*, valid_from: date, rate: int, user: User) -> InterestRate:
    """Set the yearly rate from a day on. It may start in the past, unless that would reopen what has been paid."""
    with books():
        before = Debtors().debts
        row = InterestRate.objects.create(valid_from=valid_from, rate=rate, recorded_by=user)
        if changed := [debt for n, debt in Debtors().debts.items() if debt.applied != before[n].applied]:
            last = max(part.day for debt in changed for part in (*debt.applied, *before[debt.number].applied))
            raise Refused(_REWRITES.format(day=valid_from, last=last))
        post_interest(user)
        audit(user, "cash.rate", _RATE.format(rate=rate / 1000, day=valid_from))
    return row


def set_beneficiary(*, party: str, bank: str, bank_account: str, user: User) -> Beneficiary:
    """The party is told, so that a wrong account does not go unnoticed."""
    with books():
        paid = party_named(party)
        row = Beneficiary.objects.create(
            party=paid.key, area=paid.area, bank=bank, bank_account=bank_account, recorded_by=user
        )
        news = _ACCOUNT.format(party=paid.label, account=bank_account, bank=bank)
        audit(user, "cash.beneficiary", news)
        notify(paid.organisations(), f"beneficiary:{row.pk}", news, account_url(paid.key))
    return row


def beneficiaries() -> dict[str, Beneficiary]:
    return {row.party: row for row in Beneficiary.objects.order_by("pk")}
