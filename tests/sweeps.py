"""A property is tried on a few seeds in every run, and on many in `make sweeps`."""

import os


def tries(usually, in_a_sweep):
    return in_a_sweep if os.environ.get("ISTMO_TEST_SWEEP") else usually
