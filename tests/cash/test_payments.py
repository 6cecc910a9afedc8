"""From a final statement to cash, through the services and the ledger."""

import random
from datetime import date, timedelta

import pytest
from django.db import connection

from portal import clock
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Agent, Guarantee
from settlement.cash import issuing, payments, periodic, recheck, terms
from settlement.cash.book import Book, unpaid_by_agent
from settlement.cash.calc.debts import Debt, Money
from settlement.cash.models import Payment, PaymentNotice
from settlement.cash.orders import order_payments, order_table, to_make
from settlement.ledger import verify
from settlement.ledger.models import Line
from settlement.statements.closing import next_to_close
from settlement.statements.signals import statement_final
from tests.cash.months import BUYER, ELS, JANUARY, PLANT, SELLER, bill, on, unpaid
from tests.cash.plain import plain_model
from tests.ledger.books import month


def pay(cents, user, **details):
    return payments.receive(amount_cents=cents, day=clock.today(), user=user, **details)


def paid_out(user):
    return dict(order_table(order_payments(user=user))[["party", "amount_cents"]].itertuples(index=False))


def test_a_default_is_shared_then_recovered_from_the_guarantee_with_interest(january, cast):
    eor, first = cast.eor, date(2019, 1, 1)
    assert list(PaymentNotice.objects.order_by("pk").values_list("pk", "party", "amount_cents", "due_on")) == [
        (1, SELLER, -900_00, date(2019, 3, 5)),
        (2, BUYER, 1_000_00, date(2019, 3, 1)),
        (3, PLANT, -300_00, date(2019, 3, 5)),
        (4, "cgc", -100_00, date(2019, 3, 5)),
        (5, ELS, 500_00, date(2019, 3, 1)),
        (6, "transmission", -200_00, date(2019, 3, 5)),
    ]
    with on(3, 1):
        put(Agent, Agent.schema.frame([("2DDEMO01", "Comprador", "ELS")]), first, None, eor)
        put(Guarantee, Guarantee.schema.frame([("2DDEMO01", 2_000_00)]), first, None, eor)
        terms.set_rate(valid_from=first, rate=36_000, user=eor)  # 0.1% a day
        pay(500_00, eor, party=ELS)
        pay(400_00, eor, reference="av 000002")
        with pytest.raises(Refused, match="nothing overdue"):
            payments.draw(party=BUYER, user=eor)
        with pytest.raises(Refused, match="Nothing has been collected"):
            order_payments(user=eor)
    with on(3, 5):  # 900 of 1,500 came in.
        assert paid_out(eor) == {SELLER: 540_00, PLANT: 180_00, "cgc": 60_00, "transmission": 120_00}
    with on(3, 11):  # Ten days on 600 are 6.00, which is paid first.
        pay(106_00, eor, party=BUYER)
        assert unpaid_by_agent() == {"2DDEMO01": 500_00}
        assert unpaid_by_agent(since=month(2)) == {}
        with pytest.raises(Refused, match="Start it after 2019-03-11"):
            terms.set_rate(valid_from=date(2019, 3, 5), rate=50_000, user=eor)
    with on(4, 2):  # 22 more days on 500 are 11.00.
        periodic.start_day(clock.today())
        assert Line.everything.filter(code="2DDEMO01", concept="INTEREST").total() == 16_00
        assert Book().standings(30)[BUYER].pays.by_age == [0, 0, 511_00, 0, 0]
        drawn = payments.draw(party=BUYER, user=eor)
        assert drawn.amount_cents == 511_00
        assert [Guarantee.objects.on(date(2019, 4, day)).get().available_cents for day in (1, 2)] == [
            2_000_00,
            1_489_00,
        ]
        # The other 600, and 17.00 of interest, in the same shares.
        assert paid_out(eor) == {SELLER: 370_20, PLANT: 123_40, "cgc": 41_13, "transmission": 82_27}
        assert (unpaid(), Book().cash()) == ({}, (1_517_00, 1_517_00, 0, 0))
        payments.reverse(drawn, reason="Wrong agent", is_mistake=True, user=eor)
        assert Guarantee.objects.on(clock.today()).get().available_cents == 2_000_00
    assert list(verify._posting_problems()) == recheck.problems() == []
    assert Line.objects.count() == len(JANUARY) and next_to_close() in (None, month(2))


def test_an_overpayment_pays_the_next_notice_and_a_return_is_set_against_later_payments(january, cast):
    eor = cast.eor
    with on(3, 5):
        pay(1_200_00, eor, party=BUYER)
        returned = pay(500_00, eor, party=ELS)
        for wrong, message in (
            ({"party": ELS}, "already has that payer"),
            ({"party": ELS, "reference": "AV-000002"}, "is not"),
            ({"reference": "AV-000001"}, "nothing for its holder"),
            ({"reference": "AV-000099"}, "no notice"),
            ({}, "Say who paid"),
        ):
            with pytest.raises(Refused, match=message):
                pay(500_00, eor, **wrong)
        assert sum(paid_out(eor).values()) == 1_500_00
        payments.pay_back(party=BUYER, amount_cents=50_00, user=eor)
        with pytest.raises(Refused, match=r"only 150\.00"):
            payments.pay_back(party=BUYER, amount_cents=150_01, user=eor)
        payments.reverse(returned, reason="No funds", user=eor)
        with pytest.raises(Refused, match="already been reversed"):
            payments.reverse(returned, reason="Again", user=eor)
    bill(2, eor, {BUYER: 1_000_00, SELLER: -1_000_00})
    with on(4, 3):
        assert unpaid() == {5: 500_00, 7: 1_000_00, 8: 850_00}
        pay(850_00, eor, party=BUYER)
        # The seller was paid 300 too much, and the others 200, which the account now lacks.
        assert paid_out(eor) == {SELLER: 500_00}
        pay(500_00, eor, party=ELS)
        assert paid_out(eor) == {SELLER: 500_00}
        assert (unpaid(), Book().cash().held, recheck.problems()) == ({}, 0, [])
    with pytest.raises(TypeError, match="append-only"):
        Payment.objects.update(amount_cents=1)
    with connection.cursor() as cursor:
        cursor.execute("UPDATE cash_payment SET amount_cents = amount_cents + 1 WHERE kind = 'PAYOUT'")
    assert any("is not cash paid" in problem.en for problem in verify.problems())


def test_a_statement_from_before_notices_is_no_debt_until_eor_says_so(cast):
    statement_final.disconnect(issuing.on_statement_final)
    try:
        bill(1, cast.eor, JANUARY)
    finally:
        statement_final.connect(issuing.on_statement_final)
    bill(2, cast.eor, {BUYER: 10_00, SELLER: -10_00})
    assert (unpaid_by_agent(), recheck.problems()) == ({"2DDEMO01": 10_00}, [])
    with on(6, 3):
        notices = issuing.issue_for_earlier(month=month(1), user=cast.eor)
        assert [notice.pk for notice in notices] == [3, 4, 5, 6, 7, 8]
        assert Book().overdue(BUYER) == 10_00
        with pytest.raises(Refused, match="no final statement"):
            issuing.issue_for_earlier(month=month(1), user=cast.eor)


def test_cash_received_is_cash_paid_plus_cash_held_after_any_sequence(january, cast):
    draw, eor, rates = random.Random(1), cast.eor, [(date(2019, 1, 1), 12_345)]
    bill(2, eor, {BUYER: 777_77, PLANT: 333_33, SELLER: -1_000_01, "cgc": -111_09})
    with on(3, 15):
        terms.set_rate(valid_from=rates[0][0], rate=rates[0][1], user=eor)
    standing, bank = [], 0
    for step in range(20):
        day = date(2019, 3, 16) + timedelta(4 * step)
        with on(day.month, day.day):
            if (choice := draw.random()) < 0.55:
                party, value_date = draw.choice([BUYER, PLANT, ELS]), day - timedelta(draw.randint(0, 20))
                cents = draw.randint(1, 500_00)
                standing.append(
                    payments.receive(party=party, amount_cents=cents, day=value_date, is_excess=True, user=eor)
                )
                bank += cents
            elif choice < 0.7 and standing:
                undone = payments.reverse(standing.pop(draw.randrange(len(standing))), reason="Returned", user=eor)
                bank -= undone.bank_cents
            elif to_make(Book(), day):
                made = list(order_payments(user=eor).payments.all())
                standing, bank = standing + made, bank - sum(payment.amount_cents for payment in made)
                assert bank >= 0
            book = Book()
            assert book.cash().held == bank == Line.everything.filter(kind="bank").total()
            assert recheck.problems() == []
    for party, debts in book.debts_of.items():
        money = [Money(p.pk, p.day, p.amount_cents) for p in standing if p.party == party and p.kind == "RECEIPT"]
        fresh = [Debt(d.number, d.month, d.cents, d.issued_on, d.due_on) for d in debts]
        found = {d.number: (d.principal_paid, d.interest_paid, d.unpaid) for d in debts}
        assert (found, book.credits[party]) == plain_model(fresh, money, rates, date(2019, 1, 1), day)
