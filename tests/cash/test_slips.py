"""Careless payments and bank statements, returns with a fee, and who gets the interest."""

from datetime import date
from types import SimpleNamespace

import pytest

from portal.problems import BadInput, Refused
from settlement.cash import bank_lines, book, payments, recheck, terms
from settlement.cash.book import Book
from settlement.cash.calc.references import numbers_in
from settlement.cash.models import BankLine
from settlement.cash.orders import order_payments
from tests.cash.months import BUYER, ELS, PLANT, SELLER, on, unpaid
from tests.cash.test_bank import HEADER, camt, confirm_all, entry, upload
from tests.cash.test_payments import paid_out, pay
from tests.ledger.books import csv


def proposed():
    found = bank_lines.proposals()
    return [found.get(line.pk) for line in BankLine.objects.filter(state="open").order_by("pk")]


def test_interest_goes_to_the_creditors_only_if_they_were_kept_waiting(january, cast, client_of):
    eor = cast.eor
    with on(3, 1):
        terms.set_rate(valid_from=date(2019, 1, 1), rate=36_000, user=eor)  # 0.1% a day
        returned = pay(500_00, eor, party=ELS)
    with on(3, 4):  # Three days late, and a day before the creditors are due.
        pay(1_003_00, eor, party=BUYER)
    with on(3, 5):
        assert paid_out(eor) == {SELLER: 900_00, PLANT: 300_00, "cgc": 103_00, "transmission": 200_00}
        assert (unpaid(), Book().cash(), recheck.problems()) == ({}, (1_503_00, 1_503_00, 0, 0), [])
        assert "goes to the compensation account" in client_of(cast.agent).get("/cash/notices/1/").text
        payments.reverse(returned, reason="No funds", user=eor)
        assert recheck.problems() == []
    with on(3, 11):  # The month is now complete only after their day: they share 3.00 and 5.00.
        pay(505_00, eor, party=ELS)
        assert [claim.interest for claim in Book().claims.values()] == [4_80, 1_60, 53, 1_07]
        assert sum(paid_out(eor).values()) == 5_00 and recheck.problems() == []


def test_a_payment_with_a_slip_in_its_amount_payer_or_year_is_asked_about(january, cast):
    with on(3, 1):
        for slip, message in (
            ({"party": BUYER, "amount_cents": 1_000_000_00}, "owed 1,000.00 USD on 2019-03-01"),
            ({"party": SELLER}, "owed 0.00"),
            ({"party": BUYER, "day": date(2018, 3, 1)}, "owed 0.00 USD on 2018-03-01"),
            ({"reference": "AV-2", "day": date(2019, 1, 3)}, "issued on 2019-02-15"),
            ({"party": BUYER, "day": date(2019, 3, 2)}, "not come yet"),
        ):
            with pytest.raises(Refused, match=message):
                payments.receive(**{"amount_cents": 1_000_00, "day": date(2019, 3, 1), "user": cast.eor} | slip)
        pay(3_000_00, cast.eor, party=BUYER, is_excess=True)
        assert Book().credits[BUYER] == 2_000_00


def test_a_reference_is_read_as_payers_write_it():
    written = ("av-12", "Pago AV 000 012", "AV–000012", "Av. 12", "NAV-12", "AV-0000123")
    assert [numbers_in(text) for text in written] == [[12], [12], [12], [], [], []]


@pytest.mark.parametrize("order", [1, -1])
def test_a_batch_counts_once_as_a_whole_or_in_parts(january, cast, order):
    parts = "".join(f"<TxDtls><Amt>{usd}</Amt></TxDtls>" for usd in (200, 500))
    files = [camt(entry("TX 7", "700", details=parts)), csv(HEADER, "2019-03-01,tx7,700,")][::order]
    with on(3, 2):
        assert [upload(content, cast.eor).new for content in files][1] == 0
        assert sum(BankLine.objects.values_list("amount_cents", flat=True)) == 700_00
        with pytest.raises(BadInput, match=r"already that of 700\.00"):
            upload(csv(HEADER, "2019-03-01,TX7,701,"), cast.eor)


def test_what_may_count_twice_or_be_a_wrong_sign_is_not_ticked(january, cast):
    eor = cast.eor
    with on(3, 12):
        upload(camt(entry("A", "400", words="AV-000002")), eor)
        confirm_all(eor)
        payments.receive(amount_cents=100_00, day=date(2019, 3, 1), reference="AV-000005", user=eor)
        lines = ("2019-03-01,991,400,Pago av 000002", "2019-03-11,992,100,AV-000005", "2019-03-01,993,-100,AV-000005")
        upload(csv(HEADER, *lines), eor)
        again, by_hand, debit = proposed()
        assert again is None and not by_hand.is_sure and not debit.is_sure
        assert "on another day" in by_hand.why.en and "Check the statement's signs" in debit.why.en


def test_a_return_with_a_fee_reverses_its_payment_and_names_the_fee(january, cast):
    eor = cast.eor
    with on(3, 5):
        received = [pay(1_000_00, eor, party=BUYER), pay(500_00, eor, reference="AV-000005")]
        paid = order_payments(user=eor).payments.get(party=SELLER)
        upload(csv(HEADER, f"2019-03-05,A,875,{paid}", "2019-03-05,B,-510,Devolución AV-000005"), eor)
        assert [(p.payment, p.is_sure) for p in proposed()] == [(paid.pk, False), (received[1].pk, False)]
        confirm_all(eor)
        assert "comisión de 25.00 USD" in BankLine.objects.get(bank_reference="A").reason
        assert (unpaid(), recheck.problems()) == ({1: 900_00, 5: 500_00}, [])
        upload(csv(HEADER, "2019-03-05,C,-1300,Devolución"), eor)
        with pytest.raises(Refused, match="reverse it on its own page"):
            bank_lines.decide(BankLine.objects.get(state="open"), action="return", payment=received[0].code, user=eor)


def test_a_readers_book_is_kept_only_until_something_changes(january, cast, monkeypatch):
    monkeypatch.setattr(book, "connection", SimpleNamespace(in_atomic_block=False))
    book._kept_book.cache_clear()
    with on(3, 11):
        assert book.current_book() is book.current_book()
        terms.set_rate(valid_from=date(2019, 1, 1), rate=36_000, user=cast.eor)
        assert book.current_book().debts[2].unpaid == 1_010_00
        payment = pay(410_00, cast.eor, party=BUYER)
        assert book.current_book().debts[2].unpaid == 600_00
        payments.reverse(payment, reason="No funds", user=cast.eor)
        assert book.current_book().debts[2].unpaid == 1_010_00
    with on(3, 12):
        assert book.current_book().debts[2].unpaid == 1_011_00
