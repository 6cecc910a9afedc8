from dataclasses import replace

import pytest

from portal.problems import BadInput
from portal.tables.day import OUTAGES
from reports.scenarios.calc.variation import Variation
from tests.ledger.border import border_day

LINE = {"from_node": "G", "to_node": "S", "circuit": "1"}


def limits_after(*changes):
    rows = Variation(limits=changes).applied_to(border_day()).limits
    return {(r.constraint, r.period): (r.min_kw, r.max_kw, r.responsible_area) for r in rows.itertuples()}


def test_a_changed_limit_keeps_what_was_left_blank():
    change = {"constraint": "IMP_TOT_SAL", "first_period": 7, "last_period": 7, "max_kw": 0}
    assert limits_after(change) == {("IMP_TOT_SAL", 7): (-300_000, 0, "ELS")}


def test_a_limit_that_the_day_lacked_is_added_and_the_later_change_holds():
    whole_day = {"constraint": "GUAELS", "max_kw": 50_000}
    limits = limits_after(whole_day, whole_day | {"first_period": 23, "max_kw": 10_000, "responsible_area": "GUA"})
    assert [limits["GUAELS", period][1:] for period in (0, 22, 23)] == [(50_000, ""), (50_000, ""), (10_000, "GUA")]


def test_a_changed_line_replaces_its_outages_only_in_those_periods():
    case = replace(border_day(), outages=OUTAGES.frame([("S", "G", "1", 2, 20, True)]))
    outages = Variation(lines=[LINE | {"first_period": 6, "last_period": 8}]).applied_to(case).outages
    spans = outages[["first_period", "last_period", "out_of_service"]].itertuples(index=False, name=None)
    assert sorted(spans) == [(2, 5, True), (6, 8, False), (9, 20, True)]


@pytest.mark.parametrize(
    ("variation", "cause"),
    [
        (Variation(limits=[{"constraint": "GUAELS"}]), "changes nothing"),
        (Variation(limits=[{"constraint": "GUAELS", "max_kw": 1, "first_period": 9, "last_period": 8}]), "before the"),
        (Variation(lines=[LINE | {"circuit": "2"}]), "no line G-S-2"),
    ],
)
def test_a_change_that_cannot_apply_says_why(variation, cause):
    with pytest.raises(BadInput, match=cause):
        variation.applied_to(border_day())
