"""Starts the demo of an `istmo` command, and checks its templates, assets, Spanish, guides, history and bundles."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener


def fetch(url: str) -> bytes:
    with build_opener(ProxyHandler({})).open(url, timeout=60) as response:
        return response.read()


def visit(istmo: str, url: str) -> None:
    fetch(urljoin(url, "/healthz"))
    home = fetch(url).decode()
    assert "Ingresar" in home, "The home page is not in Spanish."
    assets = re.findall(r'(?:src|href)="(/static/[^"]+)"', home)
    assert any("plotly" in asset for asset in assets), "The home page has no charts."
    for asset in assets:
        assert fetch(urljoin(url, asset)), f"{asset} is empty."
    pictures = re.findall(r'<img src="(/manual/[^"]+)"', fetch(urljoin(url, "/manual/agente/")).decode())
    assert pictures and fetch(urljoin(url, pictures[0])), "The guides have no pictures."
    deadline = time.monotonic() + 120
    while b"<progress" in (bar := fetch(urljoin(url, "/demo/history/"))):
        assert time.monotonic() < deadline, "The history did not finish."
        time.sleep(0.5)
    assert "está completo" in bar.decode(), bar.decode()
    runs = json.loads(fetch(urljoin(url, "/api/v1/public/runs/")))["results"]
    Path("bundle.zip").write_bytes(fetch(urljoin(url, runs[0]["bundle"])))
    subprocess.run([istmo, "verify", "bundle.zip"], check=True)


def main(istmo: str) -> None:
    with subprocess.Popen(
        [istmo, "demo", "--port", "0", "--history-days", "2"], stdout=subprocess.PIPE, text=True
    ) as demo:
        assert demo.stdout
        try:
            url = next(found[0] for line in demo.stdout if (found := re.search(r"http://\S+", line)))
            visit(istmo, url)
        finally:
            demo.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
