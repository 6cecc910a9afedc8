"""The demo's parts are found by name, and so are their calculations."""

from portal.demo import seeder


def test_every_calculation_that_a_part_wants_ahead_is_a_function_with_its_arguments(db):
    calls = seeder.calls_of(seeder.parts())
    assert calls
    assert all(callable(function) for function, *_ in calls)
