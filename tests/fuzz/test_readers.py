import pytest

from tests.fuzz.targets import TARGETS, attempt, damaged, samples

SLOW = {"package": 5, "day-bundle": 2, "auction-bundle": 2, "workbook-in-bulk": 3, "xls": 5}
LENIENT = ("cell", "attachment")


@pytest.mark.parametrize("name", TARGETS)
def test_a_damaged_file_is_read_soundly_or_refused_with_a_cause(name):
    assert all(attempt(name, content) for content in samples(name))
    accepted = [attempt(name, damaged(name, seed)) for seed in range(SLOW.get(name, 10))]
    assert name in (*SLOW, *LENIENT) or not all(accepted), "The damage is too slight to test anything"
