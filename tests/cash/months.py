from datetime import date, datetime, time

from portal import clock
from portal.text import Text
from settlement.cash.book import Book
from settlement.ledger.calc.entries import Account, Concept, Entry
from settlement.ledger.posting import post
from tests.ledger.books import close, month

SELLER, BUYER, PLANT, ELS = "agent:1GDEMO01", "agent:2DDEMO01", "agent:2GDEMO01", "osom:ELS"
JANUARY = {
    SELLER: -900_00,  # AV-000001
    BUYER: 1_000_00,  # AV-000002
    PLANT: -300_00,  # AV-000003
    "cgc": -100_00,  # AV-000004
    ELS: 100_00,  # AV-000005, with its country's charge
    "country:ELS": 400_00,
    "transmission": -200_00,  # AV-000006
}


def on(number, day):
    return clock.stopped_at(datetime.combine(date(2019, number, day), time(10)))


def bill(number, user, amounts):
    """Post a month of 2019, and make it final on the 15th of the next."""
    entries = [Entry(Account.parse(account), Concept.RESOLUTION, cents) for account, cents in amounts.items()]
    with on(number + 1, 15):
        post(source=f"test:{number}", entries=entries, month=month(number), description=Text("Test", "Prueba"))
        return close(month(number), user)


def unpaid():
    book = Book()
    return {number: row.unpaid for number, row in (book.debts | book.claims).items() if row.unpaid}
