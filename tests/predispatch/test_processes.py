"""Periods cleared in copies of the command's process give what one process gives."""

import json
import subprocess
import sys

from tests.catalogs import ROOT

PROGRAM = """
import json, os
from datetime import date
from auctions.predispatch.calc import run
from portal import processes, startup
from portal.sample.days import invented_day
from settlement.daily.calc.run import run_day

def program():
    case, parent = invented_day(date(2021, 1, 15), periods=range(3)), os.getpid()
    alone = run_day(case).files({})
    run._SHARED_FROM_NODES, processes.cores = 0, lambda: 2
    dying = list(processes.in_order(lambda k: 2 * k if os.getpid() == parent else 1 / 0, range(5)))
    workers = len(set(processes.in_order(lambda _: os.getpid(), range(4))))
    print(json.dumps([run_day(case).files({}) == alone, dying, workers]))
    return 0

startup.run_and_leave(program)
"""


def test_the_files_are_the_same_and_the_share_of_a_copy_that_dies_is_still_done():
    said = subprocess.run([sys.executable, "-c", PROGRAM], cwd=ROOT, check=True, capture_output=True).stdout
    assert json.loads(said) == [True, [0, 2, 4, 6, 8], 2 if sys.platform == "linux" else 1]
