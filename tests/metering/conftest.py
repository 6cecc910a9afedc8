import pytest

from portal import clock
from tests.metering.situations import NOW, add_point
from tests.replays import replayed


@pytest.fixture(autouse=True)
def _on_a_wednesday():
    with clock.stopped_at(NOW):
        yield


@pytest.fixture
@replayed
def point(cast):
    return add_point(cast, "AHU", "ELS")
