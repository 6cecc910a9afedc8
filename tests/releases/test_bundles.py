from pathlib import Path

import pytest

from portal import __version__
from portal.cli import main
from reports.bundles.calc.earlier import LAYOUTS
from reports.commands import CORRECTED

HERE = Path(__file__).parent
KEPT = {"day.zip", "auction.zip", "portal.backup", "rows.json"}


@pytest.mark.parametrize("bundle", sorted(HERE.glob("*/*.zip")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_bundle_of_any_release_still_verifies_or_its_corrections_are_named(bundle, capsys):
    assert main(["verify", str(bundle)]) in (0, CORRECTED), capsys.readouterr().err


@pytest.mark.skipif(not (HERE / __version__).exists(), reason="not released yet: python -m tests.releases.keep")
def test_this_version_has_left_its_own():
    assert {path.name for path in (HERE / __version__).iterdir()} == KEPT


@pytest.mark.parametrize("release", sorted({path.parent.name for path in HERE.glob("*/*.zip")} - {__version__}))
def test_each_earlier_release_has_its_layout(release):
    assert (LAYOUTS / f"{release}.toml").exists()
