import pytest

from portal.filings import dockets
from portal.text import Text


@pytest.fixture
def docket(cast):
    """El Salvador's, still being drafted."""
    made = dockets.open_docket(["ELS"], is_drafting=True)
    dockets.name(made, Text("Matter 1", "Asunto 1"), "/inbox/")
    return made
