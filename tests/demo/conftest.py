import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.catalogs import ROOT


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """The address of `istmo demo`, started as a newcomer starts it, or on a copy of the one in ISTMO_TEST_DEMO_DATA."""
    folder = tmp_path_factory.mktemp("demo")
    if seeded := os.environ.get("ISTMO_TEST_DEMO_DATA"):
        shutil.copytree(seeded, folder, dirs_exist_ok=True)
    environment = os.environ | {"ISTMO_DATA_DIR": str(folder)}
    command = [sys.executable, "-m", "portal", "demo", "--port", "0", "--history-days", "0"]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(found[0] for line in process.stdout if (found := re.search(r"http://[\d.:]+", line)))
        finally:
            process.terminate()
