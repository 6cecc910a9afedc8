"""A small demo, really started: it answers, fills its history in a second process, and stops."""

import json
import os
import re
import subprocess
import sys
import time
from urllib.request import ProxyHandler, build_opener

from tests.catalogs import ROOT


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=60) as response:
        return response.read().decode()


def test_the_demo_answers_first_and_then_fills_its_history(tmp_path):
    environment = os.environ | {"ISTMO_DATA_DIR": str(tmp_path), "DATABASE_URL": ""}
    command = [sys.executable, "-m", "tests.demo.small", "demo", "--port", "0", "--history-days", "2"]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as demo:
        try:
            url = next(found[0] for line in demo.stdout if (found := re.search(r"http://[\d.:]+", line)))
            deadline = time.monotonic() + 300
            while "<progress" in (bar := fetch(f"{url}/demo/history/")) and time.monotonic() < deadline:
                time.sleep(0.3)
            assert "El historial está completo" in bar
            runs = json.loads(fetch(f"{url}/api/v1/public/runs/"))["results"]
            assert len({run["date"] for run in runs}) == 3
            assert "inventados" in (page := fetch(f"{url}/login/")) and "historial" not in page
        finally:
            demo.terminate()
    assert demo.returncode == 0
