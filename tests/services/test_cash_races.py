"""Cash steps taken at the same moment, on PostgreSQL."""

from threading import Barrier

import pytest
from django.db import connection

from portal.problems import Refused
from settlement.cash import bank_lines, recheck
from settlement.cash.bank_files import import_statement
from settlement.cash.book import Book
from settlement.cash.orders import order_payments
from tests.cash.months import JANUARY, bill
from tests.ledger.books import csv

pytestmark = pytest.mark.services


def test_a_statement_is_read_confirmed_and_paid_out_once(transactional_db, cast, background):
    def thrice(step):
        """What the calls that were not refused returned."""
        barrier = Barrier(3)

        def call():
            barrier.wait()
            try:
                return step()
            except Refused:
                return None
            finally:
                connection.close()

        return [result for answer in [background(call) for _ in range(3)] if (result := answer.result())]

    bill(1, cast.eor, JANUARY)
    file = "bank.csv", csv("date,bank_reference,amount_usd,reference", "2019-03-01,A,1000,AV-000002")
    imports = thrice(lambda: import_statement(bank_statement=file, account="1", user=cast.eor))
    assert sorted(imports) == [(0, 1), (0, 1), (1, 0)]
    tokens = [bank_lines.token(*pair) for pair in bank_lines.proposals().items()]
    assert len(thrice(lambda: bank_lines.confirm(proposals_seen=tokens, user=cast.eor))) == 1
    assert len(thrice(lambda: order_payments(user=cast.eor))) == 1
    assert (Book().cash(), recheck.problems()) == ((1_000_00, 1_000_00, 0, 0), [])
