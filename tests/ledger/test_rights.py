"""What holders pay for their rights, month by month."""

from datetime import date

import pytest

from auctions.rights.publication import _take_back
from portal import clock
from portal.market import period_start
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Right
from portal.tables.day import RIGHTS
from settlement.charges.calc.refunds import unrounded_refund
from settlement.ledger.calc.rights import Tenure, payments
from settlement.ledger.models import Line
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


def test_a_right_amended_in_mid_month_is_billed_for_the_days_of_each_version(cast):
    register(cast.eor, 40, 31_000, JANUARY)
    register(cast.eor, 30, 9_300, date(2021, 1, 16))
    # 15 days at 1,000 and 16 at 300.
    assert [billed(which, cast.eor) for which in (JANUARY, FEBRUARY)] == [19_800_00, 9_300_00]
    assert "From day 16 to day 31: 9,300.00 USD × 16 ÷ 31" in Line.objects.filter(code=SELLER)[0].explanation["en"]


def test_a_right_of_one_day_pays_for_that_day_and_a_transfer_loses_no_cent():
    day = date(2021, 2, 10)
    assert payments([Tenure("A", day, day, 28_000_00)]) == {"A": 1_000_00}
    halves = [Tenure("A", FEBRUARY, date(2021, 2, 14), 1_01), Tenure("B", date(2021, 2, 15), date(2021, 2, 28), 1_01)]
    assert payments(halves) == {"A": 51, "B": 50}
    assert payments([Tenure("A", day, day, 0)]) == {"A": 0}


def test_a_day_that_is_cut_whole_refunds_what_that_day_is_billed():
    day = date(2021, 1, 10)
    assert 24 * unrounded_refund(12_345_67, 40_000, 744, 40_000) == -Tenure("A", day, day, 12_345_67).exact_cents


def test_a_month_with_a_right_in_force_cannot_be_skipped(cast):
    register(cast.eor, 40, 10_000, JANUARY)
    billed(JANUARY, cast.eor)
    with pytest.raises(Refused, match="close 2021-02 first"):
        billed(MARCH, cast.eor)


def test_a_right_registered_for_a_month_that_was_passed_over_is_billed_in_the_next(cast):
    assert [billed(which, cast.eor) for which in (month(12, 2020), FEBRUARY)] == [0, 0]
    register(cast.eor, 40, 31_000, date(2021, 1, 30))
    assert billed(MARCH, cast.eor) == 2_000_00 + 31_000_00


def test_selling_part_of_a_right_that_begins_in_mid_month_charges_only_its_days(cast):
    register(cast.eor, 30, 3_100, date(2021, 1, 22))
    assert _take_back("R", 15_000, JANUARY, date(2021, 1, 31), cast.eor) == 500_00
    assert billed(JANUARY, cast.eor) == 500_00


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
