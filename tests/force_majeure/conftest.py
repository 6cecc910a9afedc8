from datetime import date

import pytest

from portal import clock
from portal.market import period_start
from settlement.carn.monthly_bills import accrued
from settlement.carn.records import import_published
from settlement.force_majeure import decisions, dossiers
from tests.filings.files import PDF
from tests.replays import replayed

DAY = date(2018, 12, 27)
"""A Thursday. Period 7 has the shares that EOR published; the other periods are invented."""
CARN = b"""date,period,area,constraint,share_usd
2018-12-27,7,ELS,IMP_TOT_SAL,4110.49
2018-12-27,7,CRI,CRIPAN,1445.99
2018-12-27,8,ELS,IMP_TOT_SAL,1000.00
2018-12-27,8,ELS,ELSHON,200.00
2018-12-27,12,ELS,IMP_TOT_SAL,30.00
"""
ELS_OWES = 5340_49


def at(year, month, day):
    return clock.stopped_at(period_start(date(year, month, day), 10))


def hours(first, last, constraint="IMP_TOT_SAL", **more):
    return {"constraint": constraint, "first_day": str(DAY), "first_period": first, "last_period": last} | more


def owed(area="ELS", **only):
    return accrued().filter(area=area, **only).total()


@pytest.fixture
@replayed
def carn(cast):
    import_published(CARN, "carn.csv", billed_elsewhere=False, user=cast.eor)


@pytest.fixture
@replayed
def draft(cast, carn):
    texts = {"title": "Incendio", "cause": "fire", "facts": "Ardió.", "justification": "Imprevisible."}
    with at(2018, 12, 28):
        return dossiers.open_dossier(
            user=cast.osom, event_day=DAY, hours=[hours(7, 8)], files=[("acta.pdf", PDF)], **texts
        )


@pytest.fixture
@replayed
def forwarded(draft, cast):
    with at(2019, 1, 2):
        dossiers.file(draft, user=cast.osom)
    with at(2019, 1, 8):
        decisions.forward(draft, recommendation="grant", opinion="Procede.", user=cast.eor)
    return draft
