"""What differs on Windows, as far as it can be tried elsewhere."""

import io
import re
import sys
from pathlib import Path
from unittest import mock

import pytest

from portal import console, disk
from portal.archives import zipped
from portal.discovery import PACKAGES
from portal.tables.folder import write_folder
from reports.bundles.calc.format import read_bundle
from tests.tables.files import problems
from tests.windows.test_commands import run

ROOT = Path(__file__).parents[2]
UNIX_ONLY = re.compile(
    r"(?:import|from) (?:fcntl|resource|pwd|grp|termios|pty|syslog)\b|signal\.(?:alarm|SIG(?!INT|TERM|_))"
    r"|os\.(?:fork|nice|sched_|statvfs|get[a-z]*[ug]id|uname|killpg|setsid|getloadavg|chown)|%-[dmH]\b|\"fork"
)
NO_ENCODING = re.compile(r"\.read_text\(\)|\.write_text\((?![^\n]*encoding=)[^\n]|\btext=True|(?<![\w.])open\((?!self)")
ASKS_THE_SYSTEM_FIRST = {
    *("portal/processes.py", "portal/threads.py", "portal/environment.py"),
    *("portal/demo/filler.py", "portal/demo/precomputed.py"),
}


def test_the_source_names_its_encodings_and_needs_nothing_that_windows_lacks():
    found = {}
    for path in (path for package in ("istmo", *PACKAGES) for path in (ROOT / package).rglob("*.py")):
        name, source = path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8")
        calls = NO_ENCODING.findall(source) + ([] if name in ASKS_THE_SYSTEM_FIRST else UNIX_ONLY.findall(source))
        found |= {name: calls} if calls or not disk.is_portable(name) else {}
    assert found == {}


@pytest.mark.parametrize(
    ("encoding", "expected"), [("cp1252", "año -5 >= «a» \\u03a9"), ("ascii", 'ano -5 >= "a" \\u03a9')]
)
def test_a_sign_that_the_code_page_lacks_is_spelt_out(encoding, expected):
    with mock.patch.object(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), encoding)):
        console.print_any_text()
        print("año −5 ≥ «a» Ω", end="", flush=True)
        assert written.getvalue().decode(encoding) == expected


@pytest.mark.parametrize("name", ["nul.csv", "a/CON", "com1 .txt", "c:x", "a\\b", "/a", "../a", "a.", "a?.csv"])
def test_a_name_that_windows_would_misread_is_never_written(name, tmp_path):
    with pytest.raises(ValueError, match="Windows"):
        write_folder(tmp_path / "out", {"contracts.csv": b"", name: b""})
    assert not any(tmp_path.iterdir())


def test_a_bundle_cannot_name_a_device():
    content = zipped({"bundle.json": b'{"format": 1, "files": {}, "versions": {}}', "case/aux.csv": b""})
    assert "case/aux.csv" in problems(read_bundle, content)[0].cause.en


def test_an_archive_has_the_same_bytes_on_windows():
    with mock.patch.object(sys, "platform", "win32"):
        there = zipped({"a": b"1"})
    assert there == zipped({"a": b"1"})


@pytest.mark.parametrize(("refusals", "status"), [(2, 0), (1000, 1)])
def test_a_result_that_is_open_elsewhere_is_waited_for_or_named(refusals, status, tmp_path, monkeypatch):
    write_folder(tmp_path / "out", {"bids.csv": b"old", "case.toml": b"old"})
    rename, left = Path.rename, iter(range(refusals))

    def rename_unless_open(path, target):
        if path == tmp_path / "out" / "bids.csv" and next(left, None) is not None:
            raise PermissionError(13, "Used by another process", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_unless_open)
    monkeypatch.setattr(disk, "_is_windows", lambda: True)
    monkeypatch.setattr(disk.time, "sleep", lambda seconds: None)
    ended, told = run("sample --rules rtmer-2002 --out @out", tmp_path)
    assert ended == status and ("bids.csv" in told and "Excel" in told) == bool(status)
    assert {(tmp_path / "out" / name).read_bytes() == b"old" for name in ("bids.csv", "case.toml")} == {bool(status)}
    assert "too long" in disk.remedy_for(FileNotFoundError(2, "Not found", "a" * 260)).en
