"""Files that are not bundles are refused with exit status 2, before anything is computed or written."""

import zipfile
from io import BytesIO

import pytest

from portal.archives import zipped
from portal.cli import main
from portal.tables import bounds


def members(bundle):
    return {"bundle.json": bundle.listing, **bundle.files}


def written(pairs, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := BytesIO(), "w", method) as archive:
        for name, content in pairs:
            archive.writestr(name, content)
    return buffer.getvalue()


def with_file(name, content=b"x"):
    return lambda bundle: zipped(members(bundle) | {name: content})


BAD = {
    "empty": (lambda bundle: b"", "not a ZIP"),
    "a login page": (lambda bundle: b"<!doctype html>", "not a ZIP"),
    "cut short": (lambda bundle: bundle.zipped()[:-40], "cut short"),
    "a flipped byte": (
        lambda bundle: (whole := bundle.zipped())[:99] + bytes([whole[99] ^ 1]) + whole[100:],
        "damaged",
    ),
    "bzip2": (lambda bundle: written(members(bundle).items(), zipfile.ZIP_BZIP2), "damaged"),
    "one name twice": (lambda bundle: written([("results/cvt.csv", b"x"), *members(bundle).items()]), "damaged"),
    "a bomb": (with_file("case/offers.csv", bytes(30_000_000)), "bytes once unzipped"),
    "countless files": (lambda bundle: zipped({f"{k}": b"" for k in range(bounds.ZIP_MEMBERS + 1)}), "parts"),
    "another zip": (lambda bundle: zipped({"notes.txt": b"x"}), "it has no bundle.json"),
    "no record": (lambda bundle: zipped({"bundle.json": bundle.listing}), "it has no results/run.json"),
    "a path upwards": (with_file("case/../../escaped.csv"), "does not belong"),
    "an absolute path": (with_file("/escaped.csv"), "does not belong"),
    "a manifest that is a list": (with_file("bundle.json", b"[]"), "cannot be understood"),
    "a manifest with no hashes": (with_file("bundle.json", b'{"format": 1}'), "cannot be understood"),
    "a bottomless manifest": (with_file("bundle.json", b"[" * 100_000), "cannot be understood"),
    "a record that is not JSON": (with_file("results/run.json", b"\xff"), "cannot be understood"),
    "a later format": (with_file("bundle.json", b'{"format": 2}'), "Install a later version"),
}


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize("name", BAD)
def test_it_is_refused_with_its_cause(day, verify, name):
    make, cause = BAD[name]
    status, said = verify(make(day))
    assert status == 2
    assert cause in said


def test_a_file_past_the_limit_is_never_loaded(tmp_path, capsys):
    with (path := tmp_path / "huge.zip").open("wb") as file:
        file.truncate(bounds.FILE_BYTES + 1)
    assert main(["verify", str(path)]) == 2
    assert "more than 200 000 000 bytes" in capsys.readouterr().err


def test_a_bundle_that_was_unzipped_and_zipped_again_keeps_its_fingerprint(day, verify):
    again = [("run/", b""), ("__MACOSX/run/._bundle.json", b"x"), ("run/.DS_Store", b"x")]
    again += [(f"run/{path}", content) for path, content in members(day).items()]
    assert verify(written(again), "--fingerprint", day.fingerprint)[0] == 0
