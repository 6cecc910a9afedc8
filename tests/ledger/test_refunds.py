"""A right of 100 MW costs 1,000 USD a month. An hour cut by 40 MW refunds 0.5376 in January, 0.5952 in February."""

from datetime import date

from portal.days.models import Run
from settlement.charges.calc.tables import CHARGES
from settlement.ledger.days import post_day
from tests.ledger.books import balance, close, month
from tests.ledger.border import SELLER

JANUARY, HOLDER = month(1, 2021), f"agent:{SELLER}"
CUT = {"period": 7, "agent": SELLER, "concept": "REFUND", "reference": "DF", "role": "holder", "kw": 40_000}
RIGHT = {"payment_cents": 1_000_00, "right_kw": 100_000}
IN_JANUARY = CUT | RIGHT | {"month_periods": 744, "amount_cents": -54}
IN_FEBRUARY = CUT | RIGHT | {"month_periods": 672, "amount_cents": -60}


def publish(day, *charges):
    version = Run.objects.filter(date=day).update(is_current=False) + 1
    run = Run.objects.create(date=day, state=Run.State.PUBLISHED, version=version, is_current=True)
    post_day(run, CHARGES.frame(charges), None)


def test_a_months_refund_is_rounded_to_the_nearest_cent_from_its_own_days(cast):
    publish(date(2021, 1, 1), IN_JANUARY)
    publish(date(2021, 1, 31), IN_JANUARY)
    publish(date(2021, 2, 1), IN_FEBRUARY)
    close(JANUARY, cast.eor)
    assert balance(HOLDER, month=JANUARY) == -1_08  # 2 × 0.5376 = 1.0753


def test_a_redispatch_of_a_closed_month_rounds_its_refund_again(cast):
    for day in (1, 15, 31):
        publish(date(2021, 1, day), IN_JANUARY)
    close(JANUARY, cast.eor)
    publish(date(2021, 1, 15))
    assert (balance(HOLDER, month=JANUARY), balance(HOLDER)) == (-1_61, -1_08)
