from datetime import datetime

import pytest

from portal import clock


@pytest.fixture(autouse=True)
def _morning():
    """Ten o'clock on 14 January 2021: the gate of the 15th is still open."""
    with clock.stopped_at(datetime.fromisoformat("2021-01-14T10:00")):
        yield
