from pathlib import Path

import pytest

from portal import __version__
from portal.cli import main

HERE = Path(__file__).parent


@pytest.mark.parametrize("bundle", sorted(HERE.glob("*/*.zip")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_bundle_of_any_release_still_verifies(bundle, capsys):
    assert main(["verify", str(bundle)]) == 0, capsys.readouterr().err


def test_this_version_has_left_its_own():
    assert {path.name for path in (HERE / __version__).glob("*.zip")} == {"day.zip", "auction.zip"}
