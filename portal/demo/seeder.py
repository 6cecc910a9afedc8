"""Fills the demo's database with each app's invented data.

An app's `demo.py` gives `seed(cast)`, which creates its data, `ORDER`, its place in the sequence, and `STEP`, its
caption on the progress bar. It may give `refresh(cast)`, called at every start, and `calls()`, for what can be computed
ahead. An app with a second part keeps it in `demo_<name>.py`.
"""

from datetime import timedelta
from types import ModuleType
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection, transaction

from portal import clock
from portal.demo import precomputed
from portal.demo.cast import cast, create_accounts, fill_registries
from portal.discovery import app_modules
from portal.jobs.runner import run_waiting
from portal.notices.models import Notice
from portal.progress import Progress

_IN_THE_BACKGROUND = 90
"""From this `ORDER` on, a part's jobs are left for the server to run once it is up."""


def parts() -> list[ModuleType]:
    return sorted(app_modules("demo*"), key=lambda module: module.ORDER)


def calls_of(modules: list[ModuleType]) -> list[Any]:
    """The calculations that the parts want ahead. A part may also import a module named `calls`, which is not one."""
    return [call for module in modules if callable(getattr(module, "calls", None)) for call in module.calls()]


def create(modules: list[ModuleType], progress: Progress) -> None:
    """Create the demo's database and fill it."""
    with precomputed.computing(calls_of(modules)):
        _create_tables()
        seed(modules, progress)


def _create_tables() -> None:
    """Create the tables straight from the models, which is several seconds quicker than running the migrations."""
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if not model._meta.proxy:
                editor.create_model(model)
    call_command("migrate", fake=True, verbosity=0)


def seed(modules: list[ModuleType], progress: Progress) -> None:
    with transaction.atomic():
        users = create_accounts()
        fill_registries(users.eor)
    for done, module in enumerate(modules):
        progress(done / len(modules), module.STEP)
        with transaction.atomic():
            module.seed(users)
            if module.ORDER < _IN_THE_BACKGROUND:
                run_waiting()
    now = clock.now()
    Notice.objects.filter(created_at__lt=now - timedelta(days=2)).update(read_at=now)


def refresh(modules: list[ModuleType]) -> None:
    """At every start, keep open what the demo promises to have open, however much later it is."""
    for module in modules:
        if hasattr(module, "refresh"):
            with transaction.atomic():
                module.refresh(cast())
