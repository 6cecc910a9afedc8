"""What `istmo verify` says of a bundle whose figures a later release corrects, and of one that only claims so."""

import pytest

from reports.bundles.calc.corrections.table import CORRECTIONS
from tests.catalogs import ROOT

FAULTY = ROOT / "tests/bundles/faulty"
"""Small invented runs, as the release that had each fault packed them, named for its correction."""


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda correction: correction.name)
def test_the_manual_lists_each_correction(correction):
    row = f"| `{correction.name}` | {correction.version} | {correction.mends.en} |"
    assert row in (ROOT / "docs/repeating.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(FAULTY.glob("*/*.zip")), ids=lambda path: path.stem)
def test_a_bundle_that_holds_a_fault_is_told_its_correction(path, verify):
    status, said = verify(path.read_bytes())
    assert status == 3, said
    assert f"Correction {path.name.partition('.')[0]}, since" in said
    assert f"install Istmo {path.parent.name}" in said
