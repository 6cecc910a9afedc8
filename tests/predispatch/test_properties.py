"""On small random networks: prices are true costs, and no name, weight or processor moves a figure."""

import json
import os
import platform
import subprocess
import sys

import pytest

from tests.catalogs import ROOT
from tests.predispatch import properties

SEEDS = range(8)


@pytest.mark.parametrize(
    "seed", [*SEEDS, 13, 33, 50, 244, 379, 446, 578, 646, 704, 740, 751, 1908, 5156, 5352, 5981, 6808]
)
def test_renaming_nodes_and_agents_moves_nothing(seed):
    assert properties.moved_by_renaming(seed) == {}


@pytest.mark.parametrize("seed", [*SEEDS, 33, 98, 140, 244, 507, 573, 642, 766, 1200, 5276, 5353, 6793])
def test_with_no_shortfall_its_price_and_every_internal_weight_can_change_tenfold(seed):
    assert properties.moved_by_weights(seed) == {}


def test_a_price_is_the_cost_of_a_small_extra_withdrawal():
    pairs = [pair for seed in SEEDS for pair in properties.prices_against_a_withdrawal(seed)]
    assert len(pairs) >= 10
    assert [price for price, _ in pairs] == pytest.approx([cost for _, cost in pairs], abs=0.02)


def test_an_older_processor_gives_the_same_tables():
    older = {"OPENBLAS_CORETYPE": "Nehalem" if platform.machine().lower() in ("x86_64", "amd64") else "ARMV8"}
    command = [sys.executable, "-m", "tests.predispatch.properties", "0", "10", "--fingerprints"]
    theirs = subprocess.run(command, cwd=ROOT, env=os.environ | older, check=True, capture_output=True).stdout
    assert json.loads(theirs) == properties.fingerprints(range(10))
