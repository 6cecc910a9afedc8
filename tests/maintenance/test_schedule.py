import pytest

from auctions.maintenance.calc.schedule import Element, Work, clash_of, periods_of, windows_of
from tests.maintenance.conftest import moment


def periods(start, end, is_daily, cut_short=None):
    found = periods_of(windows_of(moment(*start), moment(*end), is_daily, cut_short and moment(*cut_short)))
    return {day.day: sorted(hours) for day, hours in found.items()}


def test_a_continuous_work_takes_every_period_that_it_touches():
    assert periods((10, 22.5), (11, 1.25), False) == {10: [22, 23], 11: [0, 1]}
    assert periods((10, 22), (11, 0), False) == {10: [22, 23]}


def test_a_daily_work_repeats_between_its_hours():
    assert periods((10, 7), (12, 9), True) == {10: [7, 8], 11: [7, 8], 12: [7, 8]}


def test_a_daily_work_may_run_overnight():
    assert periods((10, 23), (12, 1), True) == {10: [23], 11: [0, 23], 12: [0]}


def test_a_cancelled_work_keeps_the_hours_that_had_passed():
    assert periods((10, 7), (12, 10), True, (11, 8.5)) == {10: [7, 8, 9], 11: [7, 8]}
    assert periods((10, 7), (12, 10), True, (9, 8)) == {}


def work(a, b, circuit="1", disconnects=True, hours=(7, 12)):
    """A node's first letter is its area."""
    windows = windows_of(moment(10, hours[0]), moment(12, hours[1]), True)
    return Work([Element(a, b, circuit, "", a[0], b[0])], disconnects, windows)


@pytest.mark.parametrize(
    ("other", "kind"),
    [
        (work("S1", "G1", disconnects=False), "line"),
        (work("G2", "S2"), "border"),
        (work("S1", "S3"), "node"),
        (work("G1", "S1", "2", disconnects=False), None),
        (work("S2", "H1"), None),
        (work("G1", "S1", hours=(12, 15)), None),
    ],
)
def test_clashes(other, kind):
    clash = clash_of(work("G1", "S1"), other)
    assert (clash and clash.kind) == kind
