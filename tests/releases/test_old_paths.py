"""Every module path and public name of a release still imports, through the table in `portal/moves.py`."""

import pickle
import re
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from unittest import mock

import pytest
from django.test import override_settings

from hatch_build import PACKAGES
from portal.discovery import app_modules
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.jobs.runner import run_waiting
from portal.moves import MOVES
from portal.old_paths import paths_of
from portal.text import Text
from tests.catalogs import ROOT
from tests.releases.names import sources

pytestmark = pytest.mark.filterwarnings("ignore:.* is now .*:DeprecationWarning")

SOURCES = sources(ROOT)
STARTS_SOMETHING = {"portal.__main__", "portal.wsgi"}


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)


@pytest.fixture
def redis_named():
    """Celery's app refuses to load without an address, to which it does not connect."""
    with override_settings(REDIS_URL="redis://localhost"):
        yield


@pytest.mark.parametrize("kept", sorted(Path(__file__).parent.glob("*.names")), ids=lambda path: path.stem)
def test_every_module_and_public_name_of_a_release_is_still_there(kept, redis_named):
    lost = []
    for module, *names in map(str.split, kept.read_text().splitlines()):
        if module in STARTS_SOMETHING:
            lost += [name for name in names if not re.search(rf"^ *{name} = ", SOURCES[module].read_text(), re.M)]
        else:
            loaded = import_module(module)
            lost += [f"{module}.{name}" for name in names if not hasattr(loaded, name)]
    assert lost == []


def test_an_old_path_gives_the_same_object_as_the_new_one(redis_named):
    def found(path):
        module, _, name = path.partition(":")
        return attrgetter(name)(import_module(module)) if name else import_module(module)

    packages = {old.rpartition(".")[0] for old in MOVES if ":" not in old}
    assert [old for old, new in MOVES.items() if old not in packages and found(old) is not found(new)] == []


def test_the_table_leads_from_paths_that_are_free_to_paths_that_exist(redis_named):
    assert [old for old in MOVES if old in SOURCES] == []
    assert [new for new in MOVES.values() if new.partition(":")[0] not in SOURCES or new in MOVES] == []
    named = [old.split(":") for old in MOVES if ":" in old]
    assert [(module, name) for module, name in named if name in vars(import_module(module))] == []


def test_our_own_code_and_manual_use_no_old_path():
    def old_paths_in(dotted):
        parts = dotted.split(".")
        for length in range(2, len(parts) + 1):
            module = ".".join(parts[: length - 1])
            yield from old & {f"{module}.{parts[length - 1]}"}

    def dotted_paths(file):
        text = file.read_text(encoding="utf-8")
        yield from re.findall(rf"(?<![\w./])(?:{'|'.join(PACKAGES)})(?:\.\w+)+", text)
        for module, names in re.findall(r"from ([\w.]+) import (\([^)]*\)|.*)", text):
            yield from (f"{module}.{name}" for name in re.findall(r"(?:^|[(,])\s*(\w+)", names))

    old = {path.replace(":", ".") for path in MOVES}
    old |= {f"{MOVES.get(module, module)}.{name}" for module, _, name in (p.partition(":") for p in MOVES) if name}
    files = {*sources(ROOT, (*PACKAGES, "tests", "benchmarks")).values(), *(ROOT / "docs").rglob("*.md")}
    files -= {
        SOURCES["portal.moves"],
        Path(__file__),
        Path(__file__).with_name("old_portal.py"),
        ROOT / "docs" / "architecture.md",
    }
    assert [(file, path) for file in files for dotted in dotted_paths(file) for path in old_paths_in(dotted)] == []


@pytest.mark.parametrize(
    "program",
    [
        "import auctions.grid.network as old, auctions.networks.calc.network as new; assert old is new",
        "from auctions.grid import network; assert network.__name__ == 'auctions.networks.calc.network'",
        "import auctions.rights; assert auctions.rights.months.__name__ == 'portal.months'",
        "import settlement; assert settlement.runs.differences.__name__ == 'settlement.daily.calc.differences'",
        "from auctions.rtmer.costs import *; assert Step is FlowBlock",
    ],
)
def test_each_way_of_importing_works_in_a_new_process_and_warns_at_the_callers_line(program):
    done = python("-c", program)
    assert done.returncode == 0, done.stderr
    assert re.match(r"<string>:1: DeprecationWarning: \S+ is now \S+", done.stderr)


def test_an_old_path_runs_as_a_script():
    assert python("-m", "auctions.rights.months").returncode == 0


def test_two_old_packages_that_share_a_folder_keep_their_own_modules():
    of_calls, of_rights = (import_module(f"auctions.{package}").clearing for package in ("calls", "rights"))
    month = import_module("auctions.rights.clearing").month

    assert of_calls.__name__ == "auctions.rights.clearing_jobs"
    assert of_rights.month is month is import_module("auctions.rights.calc.clearing.month")


def test_an_old_path_is_never_taken_for_an_apps_module():
    """`auctions.rights.verify` still imports, and has no `problems()` for `istmo recheck`."""
    assert [module.__name__ for module in app_modules("verify")] == ["settlement.ledger.verify"]


def test_what_was_pickled_under_an_old_path_loads():
    from portal.submissions.calc.matching import Declaration

    assert pickle.loads(b"cportal.submissions.matching\nStatement\n.") is Declaration


def test_patching_an_old_name_patches_the_new_one_and_is_undone():
    from portal.submissions import current_files

    before = current_files.as_declarations
    with mock.patch("portal.submissions.counting.as_statements") as patched:
        assert current_files.as_declarations is patched
    assert current_files.as_declarations is before


def test_a_job_queued_under_an_old_path_runs_and_is_found(db):
    old, new = "settlement.runs.starting.clear", "settlement.daily.jobs.clear"
    assert paths_of(new) == [new, old]
    with mock.patch(new) as clear:
        job = enqueue(old, title=Text("A day", "Un día"), user=None, run_id=7)
        run_waiting()
    assert clear.call_args.kwargs == {"run_id": 7}
    assert Job.objects.get(pk=job.pk).state == Job.State.DONE
