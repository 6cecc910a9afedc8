"""CF001 is 40 MW on right DF001, from the cast's agent at node 1124 to its buyer at node 28161."""

from datetime import date, datetime

import pytest

from portal import clock
from portal.submissions.intake import submit

DAY = date(2021, 1, 15)
HEADER = "first_period,last_period,contract,declared_mw,required_mw,flex_1_mw,flex_1_price"


def at(hour, minute=0, second=0):
    """On the day before."""
    return clock.stopped_at(datetime(2021, 1, 14, hour, minute, second))  # noqa: DTZ001


@pytest.fixture(autouse=True)
def morning():
    with at(9):
        yield


def send(user, kind, *lines, day=DAY, **options):
    return submit(user, day, kind, "\n".join(lines).encode(), f"{kind}.csv", **options)


def declare(user, *rows, **options):
    return send(user, "declarations", HEADER, *rows, **options)


def places(receipt):
    return [(problem["row"], problem["column"]) for problem in receipt.problems]


def typed(*rows, more=()):
    """The form of a declaration, filled in. `more` names the cells that follow the usual six."""
    names = ("first", "last", "declared", "required", "injection_1_kw", "injection_1_price", *more)
    cells = {f"form-{k}-{name}": cell for k, row in enumerate(rows) for name, cell in zip(names, row, strict=False)}
    return cells | {"form-TOTAL_FORMS": len(rows) + 1, "form-INITIAL_FORMS": 1}
