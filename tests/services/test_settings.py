"""What production accepts. None of these reaches a database or Redis."""

import pytest

from tests.services.stack import Stack

DATABASE = "postgres:///istmo_never_opened"


def test_production_passes_the_deployment_checks(tmp_path):
    done = Stack(tmp_path, DATABASE).istmo("manage", "check", "--deploy", "--fail-level=WARNING")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"ISTMO_SECRET_KEY": ""}, "Set ISTMO_SECRET_KEY"),
        ({"ISTMO_DEMO": "1"}, "The demo cannot run in production"),
        ({"DATABASE_URL": "mysql:///istmo"}, "must name a PostgreSQL database"),
    ],
)
def test_production_refuses_to_start_in_one_line(tmp_path, settings, remedy):
    done = Stack(tmp_path, DATABASE, **settings).istmo("serve", "--port=0")
    assert done.returncode == 1
    assert remedy in done.stderr and len(done.stderr.splitlines()) == 1
