"""Fills the demo's database with each app's invented data.

An app's `demo.py` gives `seed(cast)`, which creates its data, `ORDER`, its place in the sequence, and `STEP`, its
caption on the progress bar. It may give `refresh(cast)`, called at every start, and `calls()`, for what can be computed
ahead, and `history(cast, span)`, for its `HistoryEvent`s in the months that are filled in once the portal is up.

An app with a second part keeps it in `demo_<name>.py`.
"""

from types import ModuleType
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection, transaction

from portal.demo import precomputed
from portal.demo.cast import cast, create_accounts, fill_registries
from portal.demo.history import mark_old_notices_read
from portal.demo.jobs import run_now
from portal.demo.registries import make_room
from portal.demo.span import HistorySpan, HistoryState
from portal.discovery import app_modules
from portal.progress import Progress

_IN_THE_BACKGROUND = 90
"""From this `ORDER` on, a part's jobs are left for the server to run once it is up."""


def parts() -> list[ModuleType]:
    return sorted(app_modules("demo*"), key=lambda module: module.ORDER)


def calls_of(modules: list[ModuleType]) -> list[Any]:
    """The calculations that the parts want ahead. A part may also import a module named `calls`, which is not one."""
    return [call for module in modules if callable(getattr(module, "calls", None)) for call in module.calls()]


def create(modules: list[ModuleType], progress: Progress, span: HistorySpan | None = None) -> None:
    """Create the demo's database and fill it, with room for the history of `span`."""
    with precomputed.computing(calls_of(modules)):
        _create_tables()
        seed(modules, progress, span)
    if span:
        HistoryState(str(span.first), str(span.today)).save()


def _create_tables() -> None:
    """Create the tables straight from the models, which is several seconds quicker than running the migrations."""
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if not model._meta.proxy:
                editor.create_model(model)
    call_command("migrate", fake=True, verbosity=0)


def seed(modules: list[ModuleType], progress: Progress, span: HistorySpan | None = None) -> None:
    with transaction.atomic():
        users = create_accounts()
        fill_registries(users.eor)
        if span:
            make_room(span, users.eor)
    seeding = [module for module in modules if hasattr(module, "seed")]
    for done, module in enumerate(seeding):
        progress(done / len(seeding), module.STEP)
        with transaction.atomic():
            module.seed(users)
            if module.ORDER < _IN_THE_BACKGROUND:
                run_now()
    mark_old_notices_read()


def refresh(modules: list[ModuleType]) -> None:
    """At every start, keep open what the demo promises to have open, however much later it is."""
    for module in modules:
        if hasattr(module, "refresh"):
            with transaction.atomic():
                module.refresh(cast())
