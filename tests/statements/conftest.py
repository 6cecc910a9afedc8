import pytest

from portal.text import Text
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.posting import post
from tests.ledger.books import close, month
from tests.ledger.border import BUYER, PLANT, SELLER
from tests.replays import replayed


@pytest.fixture
@replayed
def posted(cast):
    """January 2019's preliminary statement, of amounts posted directly. Only the seller is in Guatemala."""
    entries = [
        Entry(Account.agent(SELLER), Concept.REFUND, -1_62),
        Entry(Account.agent(SELLER), Concept.REFUND_ROUNDING, 1),
        Entry(Account.agent(BUYER), Concept.TPNC, 20_00),
        Entry(Account.agent(PLANT), Concept.TPNC, -5_00),
        Entry(Account.operator("ELS"), Concept.METERING, 300_00),
        Entry(Account.country("ELS"), Concept.RESOLUTION, 4_000_00),
        Entry(CGC, Concept.NET_CVT, -4_313_39),
    ]
    post(source="test", entries=entries, month=month(1), description=Text("Test", "Prueba"))
    return close(month(1), cast.eor, final=False)
