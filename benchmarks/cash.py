"""Times the cash pages, the desks and the recording of a payment after years of notices, on SQLite.

Every agent has a notice in every month, and half of them pay. One payment in ten is 20 days late, with interest. The
rows are written directly, so the ledger holds only the interest.

    python benchmarks/cash.py [--months 36] [--agents 200]
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from itertools import count
from typing import Any

import django


def fill(months: int, agents: int) -> Any:
    """Returns the users."""
    from portal import clock
    from portal.demo.cast import create_accounts, fill_registries
    from portal.jobs.files import store
    from portal.months import add_months
    from settlement.cash.book import Book
    from settlement.cash.models import InterestRate, Payment, PaymentNotice, PaymentOrder, PayoutPart, Terms
    from settlement.cash.periodic import start_day
    from settlement.statements.models import Statement

    cast = create_accounts()
    fill_registries(cast.eor)
    terms, order, numbers = Terms.objects.create(), PaymentOrder.objects.create(), count(1)
    InterestRate.objects.create(valid_from=date(2000, 1, 1), rate=7_500)
    codes = [cast.agent.organisation.code, cast.buyer.organisation.code, *(f"1S{k}" for k in range(agents - 2))]
    blank = {"stage": "final", "issued_by": cast.eor, "last_posting": 0, "carn_hours": store(b"", "carn.csv")}
    blank |= {"openings": {}, "demand_kwh": {}, "idle_days": {}}
    notices = []
    for k in range(months):
        month = add_months(clock.today(), k - months - 2).replace(day=1)
        statement = Statement.objects.create(month=month, **blank)
        shared = {"statement": statement, "month": month, "terms": terms, "issued_on": month + timedelta(45)}
        for place, code in enumerate(codes):
            cents = (1 if place % 2 else -1) * (360_000_00 + 48_00 * (place // 2))
            due_on = month + timedelta(59 if cents > 0 else 61)
            own = {"party": f"agent:{code}", "area": "GUA", "amount_cents": cents, "due_on": due_on}
            notices.append(PaymentNotice(id=next(numbers), **own, **shared))
    PaymentNotice.objects.bulk_create(notices)
    Payment.objects.bulk_create(
        Payment(
            kind="RECEIPT",
            party=notice.party,
            amount_cents=notice.amount_cents + late * (notice.amount_cents // 240 + 1),
            day=notice.due_on + timedelta(20 * late),
            named=[notice.pk],
        )
        for notice in notices
        if notice.amount_cents > 0
        for late in [notice.pk % 20 == 0]
    )
    claims = list(Book().claims.values())
    payouts = Payment.objects.bulk_create(
        Payment(kind="PAYOUT", party=claim.party, amount_cents=claim.payable, day=claim.due_on, order=order)
        for claim in claims
    )
    PayoutPart.objects.bulk_create(
        PayoutPart(payment=payout, notice_id=claim.number, amount_cents=claim.payable)
        for payout, claim in zip(payouts, claims, strict=True)
    )
    start_day(clock.today())
    return cast


def timed(name: str, work: Callable[[], Any]) -> None:
    """The first time, and the best of three more."""
    times = []
    for _ in range(4):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    print(f"{name:<44} {times[0]:6.0f} ms of CPU, then {min(times[1:]):6.0f}")


def measure(cast: Any) -> None:
    from django.test import Client

    from portal import clock
    from settlement.cash.payments import receive

    def get(client: Client, address: str) -> None:
        assert client.get(address, follow=True, HTTP_HOST="localhost").status_code == 200, address

    eors = ("/desk/", "/cash/", "/cash/notices/", "/cash/orders/new/", "/api/v1/cash/accounts/", "/guarantees/")
    for user, addresses in ((cast.eor, eors), (cast.buyer, ("/desk/", "/cash/", "/cash/notices/2/"))):
        (client := Client()).force_login(user)
        get(client, "/cash/terms/")
        for address in addresses:
            timed(f"{user.role} {address}", partial(get, client, address))
    payment = {"party": "agent:1S1", "amount_cents": 1, "day": clock.today(), "is_second": True, "is_excess": True}
    timed("Recording a payment", partial(receive, user=cast.eor, **payment))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=36)
    parser.add_argument("--agents", type=int, default=200)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"ISTMO_DATA_DIR": folder, "ISTMO_DEMO": "1", "DJANGO_SETTINGS_MODULE": "portal.settings"}
        django.setup()
        from django.core.management import call_command

        call_command("migrate", verbosity=0)
        measure(fill(options.months, options.agents))


if __name__ == "__main__":
    main()
