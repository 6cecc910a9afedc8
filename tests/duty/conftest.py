import pytest

from tests.steps.conftest import door  # noqa: F401
from tests.submissions.situations import morning  # noqa: F401


@pytest.fixture(autouse=True)
def _own_data_folder(settings, tmp_path):
    """So that no other test's backup is noted in it."""
    settings.DATA_DIR = tmp_path
