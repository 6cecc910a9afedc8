"""Ways to catch a process at an exact point, and what must be true afterwards."""

from contextlib import contextmanager

import psycopg
from django.db import connection
from django.db.models import Sum

from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.files import damaged
from settlement.charges.calc.tables import CHARGES
from settlement.daily.publication import publish
from settlement.ledger import verify
from settlement.ledger.calc.entries import Holder
from settlement.ledger.models import Line
from tests.services.stack import wait_for


@contextmanager
def writes_held(stack, model):
    """Whoever writes to the model's table waits there, until the block ends."""
    with psycopg.connect(stack.database) as holder:
        holder.execute(f"LOCK TABLE {model._meta.db_table} IN EXCLUSIVE MODE")
        yield


def caught(count=1):
    """The PostgreSQL backends that wait for a lock in the test's database, once there are that many."""

    def waiting():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            found = [pid for (pid,) in cursor.fetchall()]
        return found if len(found) >= count else None

    return wait_for(waiting, f"{count} held writers")


def drop_connections():
    """Those of the portal's processes to the test's database. The test's own, and the holder of a lock, stay."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = current_database()"
            " AND backend_type = 'client backend' AND pid <> pg_backend_pid() AND query NOT LIKE 'LOCK TABLE%'"
        )


@contextmanager
def storage_away(stack):
    """A plain file takes the folder's place, which stops even root from writing."""
    folder, aside = stack.data / "files", stack.data / "aside"
    folder.mkdir(exist_ok=True)
    folder.rename(aside)
    folder.touch()
    try:
        yield
    finally:
        folder.unlink()
        aside.rename(folder)


def publish_job(progress, run_id):
    """The portal posts inside the request that publishes. This makes a worker post."""
    publish(Run.objects.get(pk=run_id), User.objects.get(username="eor"), "A day of a few files")


def assert_posted_once(day):
    """The day has one version, each agent's balance is the sum of its published charges, and every hash holds."""
    (run,) = Run.objects.published().filter(date=day)
    names = list(run.files.values_list("part", "file__name"))
    assert len(names) == len(set(names))
    charged = run.table(CHARGES).groupby("agent")["amount_cents"].sum()
    lines = Line.objects.filter(kind=Holder.AGENT, posting__source=f"day:{day}")
    balances = dict(lines.values_list("code").annotate(Sum("amount_cents")).order_by())
    assert charged.any()
    assert {code: cents for code, cents in balances.items() if cents} == charged[charged != 0].to_dict()
    assert set(lines.values_list("posting__sequence", flat=True)) == {1}
    assert [*damaged(), *verify.problems()] == []
