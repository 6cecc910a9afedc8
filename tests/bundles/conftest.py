import pytest

from auctions import record
from portal.cli import main
from portal.tables.folder import day_case_files
from reports.bundles.calc import verification
from reports.bundles.calc.engines import repeat
from tests.bundles.situations import bundle_of, contested_auction, restricted_day


@pytest.fixture(scope="session")
def day():
    return bundle_of(day_case_files(restricted_day()))


@pytest.fixture(scope="session")
def auction():
    return bundle_of(contested_auction())


_repeated = {}


def _repeat_once(bundle, progress):
    """Most forgeries leave the inputs alone, and need not compute them again."""
    inputs = (record.__version__, *bundle.folder("case").items(), *bundle.folder("screening").items())
    if inputs not in _repeated:
        _repeated[inputs] = repeat(bundle, progress)
    return dict(_repeated[inputs])


@pytest.fixture
def verify(tmp_path, capsys, monkeypatch):
    """`istmo verify` on a bundle or on bytes: its exit status and all that it printed."""
    monkeypatch.setattr(verification, "repeat", _repeat_once)

    def run(bundle, *options):
        (path := tmp_path / "given.zip").write_bytes(bundle if isinstance(bundle, bytes) else bundle.zipped())
        status = main(["verify", str(path), *options])
        return status, "".join(capsys.readouterr())

    return run
