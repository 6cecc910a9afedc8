import pytest

from tests.cash.months import JANUARY, bill
from tests.replays import replayed


@pytest.fixture
@replayed
def january(cast):
    """Final on Friday 15 February 2019. Debtors pay by 1 March, and creditors are paid on the 5th."""
    return bill(1, cast.eor, JANUARY)
