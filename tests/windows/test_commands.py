"""Every command, with output in Windows' code page 1252 and its files in a folder with spaces and accents."""

import io
import os
import shutil
import subprocess
import sys
from unittest import mock

import pytest
from django.db import connection

from portal import cli
from portal.accounts.models import User
from portal.tables.folder import day_case_files, write_folder
from tests.bundles.situations import contested_auction
from tests.dispatch_2002.test_curves import files as week_files
from tests.eor_packages import files as eor
from tests.ledger.border import border_day
from tests.networks.raw import three_countries

FOLDER = "Mis días – Peñón Łódź"
"""The code page has all of these letters but Ł and ź."""
CALCULATIONS = [
    "sample --rules rtmer-2002 --out @2002",
    "day @día --out @salida",
    "reduce @día --out @reducción",
    "settle @liquidar --out @cargos",
    "bundle @día --out @día.zip",
    "verify @día.zip",
    "scan @día.zip",
    "package @día --out @paquete",
    "package-check @pub.zip --report @reporte.xlsx --out @comparación",
    "auction @subasta --out @asignación",
    "auction-check @subasta @asignación/allocations.csv --out @revisión",
    "carn-correction @horas.csv --out @corrección",
    "network @red.raw --out @red",
    "cvt @semana --out @curvas",
]
WITH_A_PORTAL = [
    "admin jose --password-stdin",
    "manage check",
    "recheck",
    "backup @respaldo.zip",
    "restore @respaldo.zip",
    "upgrade @antes.zip --while-in-use",
    "doctor",
    "serve --port 0",
    "demo --port 0",
]
PASSWORD = "Contraseña larguísima 7"


def run(line, folder, stdin=b""):
    """A command's status, and the bytes that it printed. Its streams refuse what they cannot encode, as Windows' do."""
    streams = {name: io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n") for name in ("stdout", "stderr")}
    words = [str(folder / word[1:]) if word.startswith("@") else word for word in line.split()]
    with mock.patch.multiple(sys, stdin=io.TextIOWrapper(io.BytesIO(stdin), "cp1252"), **streams):
        status = cli.main(["--lang", "es", *words])
    return status, b"".join(stream.detach().getvalue() for stream in streams.values()).decode("cp1252")


@pytest.fixture
def folder(tmp_path):
    files = {"pub.zip": eor.package(eor.area([*eor.SOLD, *eor.BOUGHT])).content, "reporte.xlsx": eor.report().content}
    write_folder(tmp_path / FOLDER, files)
    return tmp_path / FOLDER


def test_no_command_is_left_out():
    assert {line.split()[0] for line in (*CALCULATIONS, *WITH_A_PORTAL)} == cli._commands().keys()


def test_each_calculation(folder):
    write_folder(folder / "día", case := day_case_files(border_day()))
    write_folder(folder / "subasta", contested_auction())
    week = {f"{name}.csv": content for name, content in week_files().items()}
    write_folder(folder / "semana", week | {"case.toml": b"date = 2002-09-04\nstep_mw = 50\nup_to_mw = 100"})
    hours = (
        b"date,period,share_usd,rent_usd,cmorc_usd,allocated_mw,capacity_mw\r\n2019-01-05,0,1000,1600,1000,269.5,235"
    )
    write_folder(folder, {"horas.csv": hours, "red.raw": three_countries(33).content()})
    told = {}
    for line in CALCULATIONS:
        if line.startswith("settle"):
            results = {name: (folder / "salida" / name).read_bytes() for name in ("commitments.csv", "prices.csv")}
            write_folder(folder / "liquidar", case | results)
        status, told[line.split()[0]] = run(line, folder)
        assert status == 0, (line, told)
    assert "Mis días – Peñón \\u0141ódz" in told["day"]
    assert all(told.values())


@pytest.fixture
def _own_database(folder, django_db_setup, django_db_blocker):
    """A copy of the empty database, in the folder."""
    with django_db_blocker.unblock():
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.close()
        copy = shutil.copyfile(connection.settings_dict["NAME"], folder / "istmo.sqlite3")
        with mock.patch.dict(connection.settings_dict, NAME=copy):
            yield
            connection.close()


@pytest.mark.usefixtures("_own_database")
def test_each_command_of_the_portal(folder, settings):
    """The server stops after its greeting. The demo's data is not computed: its own tests do that."""
    settings.DATA_DIR, settings.MEDIA_ROOT = folder, folder / "files"
    with (
        mock.patch.dict(os.environ, ISTMO_DATA_DIR=str(folder)),
        mock.patch("portal.server.serve", lambda listener, greeting, *_: (listener.close(), print(greeting))),
        mock.patch("portal.demo.seeder.create", side_effect=lambda *_: (folder / "demo").mkdir()),
        mock.patch("portal.demo.seeder.refresh"),
        mock.patch("django.core.management.commands.migrate.Command.handle", return_value=""),
    ):
        for line in WITH_A_PORTAL:
            if (command := line.split()[0]) == "restore":
                connection.close()
                connection.settings_dict["NAME"] = folder / "restaurada.sqlite3"
            status, told = run(line, folder, f"\ufeff{PASSWORD}\r\n".encode())
            assert told and status in ((0, 1) if command == "doctor" else (0,)), (line, told)
    assert User.objects.get(username="jose").check_password(PASSWORD)


def test_a_real_process_keeps_the_signs_that_its_code_page_lacks(folder):
    (folder / "reporte.xlsx").write_bytes(eor.report(eor.REPORTED[:1]).content)
    command = [sys.executable, "-m", "istmo", "package-check", "pub.zip", "--report", folder / "reporte.xlsx"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "ISTMO_LANG": "", "LC_ALL": "es_GT", "LANGUAGE": ""}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"")
    assert "213.55" in done.stdout.decode("cp1252") and b"periodo 1" in done.stdout and b"\\u" not in done.stdout
