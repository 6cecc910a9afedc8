"""Issues the payment notices of a final statement."""

from collections import Counter
from datetime import date
from typing import Any

from django.db.models import Max, QuerySet, Sum

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import usd
from portal.filings.calendars import calendar_of
from portal.filings.parties import EOR
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from settlement.cash.models import PaymentNotice, Terms
from settlement.cash.parties import Party, parties
from settlement.cash.postings import post_interest, post_notices
from settlement.ledger.calc.entries import PARTICIPANTS, Account
from settlement.ledger.posting import books
from settlement.statements.models import Statement

_ISSUED = Text("{count} payment notices issued for {month:%Y-%m}", "{count} avisos emitidos para {month:%m/%Y}")
_TO_PAY = Text(
    "Notice {code}: {amount:,} USD to pay by {day}", "Aviso {code}: {amount:,} USD a pagar hasta el {day:%d/%m/%Y}"
)
_TO_COLLECT = Text(
    "Notice {code}: {amount:,} USD to collect on {day}", "Aviso {code}: {amount:,} USD a cobrar el {day:%d/%m/%Y}"
)
_NOTHING_TO_ISSUE = Text(
    "{month:%Y-%m} has no final statement with amounts that lack their notices.",
    "{month:%m/%Y} no tiene un DTER definitivo con montos pendientes de aviso.",
)


def nets_of(statement: Statement) -> dict[str, int]:
    """Each party's net amount. They add up to zero. A participant whose amounts cancel out is there too."""
    nets: Counter[str] = Counter()
    for kind, code, cents in statement.totals.values_list("kind", "code").annotate(Sum("amount_cents")):
        nets[str(Account(kind, code).running.owner)] += int(cents)
    return {party: cents for party, cents in sorted(nets.items()) if cents or Account.parse(party).kind in PARTICIPANTS}


def without_notices() -> QuerySet[Statement]:
    """The final statements from before Istmo issued notices. They count as paid."""
    billed = Statement.objects.filter(stage=Statement.Stage.FINAL, totals__isnull=False).distinct()
    return billed.exclude(month__in=PaymentNotice.objects.values("month"))


def on_statement_final(sender: Any, statement: Statement, user: User, **others: Any) -> None:
    _issue(statement, user)


def issue_for_earlier(*, month: date, user: User) -> list[PaymentNotice]:
    """Issue the notices of a final statement that has none and is still unpaid. Its days to pay count from today."""
    with books():
        statement = without_notices().filter(month=month.replace(day=1)).first()
        if not (notices := _issue(statement, user) if statement else []):
            raise Refused(_NOTHING_TO_ISSUE.format(month=month))
        return notices


def _issue(statement: Statement, user: User) -> list[PaymentNotice]:
    if not (nets := nets_of(statement)):
        return []
    terms, today, calendar, known = Terms.current(), clock.today(), calendar_of(EOR), parties()
    if terms.pk is None:
        terms.save()
    pay_by = calendar.after(today, terms.days_to_pay)
    paid_on = calendar.after(pay_by, terms.days_to_pay_out)
    last = PaymentNotice.objects.aggregate(last=Max("pk"))["last"] or 0
    billed = [known.get(key) or Party(Account.parse(key)) for key in nets]
    shared = {"statement": statement, "month": statement.month, "issued_on": today, "terms": terms, "recorded_by": user}
    notices = PaymentNotice.objects.bulk_create(
        PaymentNotice(
            id=number,
            party=party.key,
            area=party.area,
            name=party.name,
            amount_cents=nets[party.key],
            due_on=pay_by if nets[party.key] > 0 else paid_on,
            **shared,
        )
        for number, party in enumerate(billed, last + 1)
    )
    post_notices(notices, user)
    post_interest(user)
    audit(user, "cash.notices", _ISSUED.format(count=len(notices), month=statement.month))
    for party, notice in zip(billed, notices, strict=True):
        if party.area and notice.amount_cents:
            news = _TO_PAY if notice.amount_cents > 0 else _TO_COLLECT
            news = news.format(code=notice.code, amount=usd(abs(notice.amount_cents)), day=notice.due_on)
            notify(party.organisations(), f"payment-notice:{notice.pk}", news, notice.get_absolute_url())
    return notices
