"""What holders pay for their rights, month by month."""

from datetime import date

import pytest

from portal import clock
from portal.market import period_start
from portal.registry.changes import put
from portal.registry.models import Right
from portal.tables.day import RIGHTS
from tests.ledger.books import balance, close, month
from tests.ledger.border import BUYER, SELLER
from tests.rights.conftest import desk  # noqa: F401

pytestmark = pytest.mark.usefixtures("desk")
JANUARY, FEBRUARY, MARCH = (month(number, 2021) for number in (1, 2, 3))


def register(user, mw, usd, first, last=date(2021, 2, 28)):
    put(Right, RIGHTS.frame([("R", SELLER, "HON", "NIC", mw * 1000, date(2020, 11, 2), usd * 100)]), first, last, user)


def billed(which, user):
    with clock.stopped_at(period_start(date(2021, 4, 5), 9)):
        return close(which, user).lines.filter(code=SELLER, concept="RIGHT_PAYMENT").total()


def test_a_right_amended_in_mid_month_is_billed_as_it_stood_when_each_month_began(cast):
    register(cast.eor, 40, 10_000, JANUARY)
    register(cast.eor, 30, 9_000, date(2021, 1, 16))
    assert [billed(which, cast.eor) for which in (JANUARY, FEBRUARY)] == [10_000_00, 9_000_00]


def test_a_right_is_billed_only_in_the_months_in_which_it_holds(cast):
    register(cast.eor, 40, 10_000, FEBRUARY)
    assert [billed(which, cast.eor) for which in (JANUARY, FEBRUARY, MARCH)] == [0, 10_000_00, 0]


def test_a_late_amendment_is_not_lost_in_a_month_that_has_no_statement(cast):
    register(cast.eor, 40, 10_000, JANUARY, date(2021, 1, 31))
    assert billed(JANUARY, cast.eor) == 10_000_00
    register(cast.eor, 40, 9_000, JANUARY, date(2021, 1, 31))
    assert billed(MARCH, cast.eor) == -1_000_00


def test_a_seller_pays_for_its_whole_right_and_receives_the_proceeds(desk, cast):  # noqa: F811
    register(cast.eor, 30, 1_000, JANUARY)
    call = desk.announced(allow_sales=True)
    desk.bid(call, cast.agent, 10, 100, kind="sale", right="R")
    desk.bid(call, cast.buyer, 90, 2_000)
    desk.publish(call)
    # The buyer gets the 70 MW that were free and the 10 sold, at 2,000 USD. The 20 MW left cost 1,000 × 20 ÷ 30.
    assert balance(f"agent:{SELLER}", month=JANUARY, reference="R") == 666_67
    assert balance(f"agent:{SELLER}", month=JANUARY) == 1_000_00 - 20_000_00
    assert balance(f"agent:{BUYER}", month=JANUARY) == 160_000_00
