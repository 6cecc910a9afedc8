import os
import subprocess
import sys

import pytest

from portal.cli import main


@pytest.mark.parametrize("language", [["--lang", "es"], ["--lang=es"]])
def test_the_language_may_stand_before_the_command(language, tmp_path, capsys):
    command = ["day", str(tmp_path / "none"), "--out", str(tmp_path / "out")]
    assert main([*language, *command]) == 2
    assert "carpeta" in capsys.readouterr().err


def test_istmo_alone_lists_its_commands(capsys):
    with pytest.raises(SystemExit, match="0"):
        main([])
    assert "verify" in capsys.readouterr().out


@pytest.mark.parametrize("given", [None, "https://istmo.example.org"])
def test_password_links_lead_to_the_port_that_is_served(given, monkeypatch):
    ports = []

    def serve(listener, greeting):
        with listener:
            ports.append(listener.getsockname()[1])

    monkeypatch.setattr(os, "environ", {"ISTMO_BASE_URL": given} if given else {})
    monkeypatch.setattr("portal.commands.serve.is_production", lambda: False)
    monkeypatch.setattr("portal.commands.serve.forward", lambda arguments: None)
    monkeypatch.setattr("portal.server.serve", serve)
    assert main(["serve", "--port=0"]) == 0
    assert os.environ["ISTMO_BASE_URL"] == (given or f"http://127.0.0.1:{ports[0]}")


def test_a_backup_into_a_missing_folder_names_it(tmp_path, capsys):
    assert main(["backup", str(tmp_path / "none" / "backup.zip")]) == 1
    assert f"There is no folder {tmp_path / 'none'}." in capsys.readouterr().err


def test_a_process_leaves_with_its_status_and_all_that_it_printed():
    """It ends early, and loads some of NumPy late: neither may show."""
    script = """
import atexit, sys
from portal import startup
def work():
    startup.load_numpy()
    import scipy.sparse
    print("numpy.f2py.rules" in sys.modules, end=" ")
    from numpy.polynomial import Polynomial
    atexit.register(print, Polynomial([1, 2])(3), end="")
    return 3
sys.exit(startup.run_and_leave(work))
"""
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=buffered)
    assert (done.returncode, done.stdout, done.stderr) == (3, "False 7.0", "")
