"""Serve a demonstration with invented data, on this machine only.

Its state is in the `demo` folder under ISTMO_DATA_DIR. The first start fills it; later ones reuse it.
The portal answers with the latest days, and fills in the thirteen months before them while it runs.
"""

import argparse
import gc
import os
import shutil

from portal import clock, server
from portal.demo.filler import filling
from portal.demo.span import HistorySpan
from portal.environment import data_dir, is_production
from portal.problems import Refused
from portal.progress import terminal_progress
from portal.text import Text
from portal.usage import BadOption

_NOT_HERE = Text(
    "The demo cannot run in production. Unset DATABASE_URL and ISTMO_PRODUCTION.",
    "La demostración no puede ejecutarse en producción. Quite DATABASE_URL e ISTMO_PRODUCTION.",
)
_IN_USE = Text(
    "The demo's data in {folder} cannot be discarded. Stop any other demo that uses it.",
    "No se pueden descartar los datos de la demostración en {folder}. Detenga cualquier otra que los use.",
)
_NOT_DAYS = Text(
    "«{text}» is not a whole number of days, 0 or more", "«{text}» no es un número entero de días, 0 o más"
)
_SEEDING = Text("Computing the invented data. This happens once.", "Calculando los datos inventados. Ocurre una vez.")
_AS_MADE = Text(
    "This demo keeps the history that it was made with. For another length, add --reset.",
    "Esta demostración conserva el historial con que se creó. Para otra duración, agregue --reset.",
)
_READY = Text(
    "Istmo is at {url}\nUsers: agente, comprador, osom, eor, crie. Password: demo. Stop it with Ctrl-C.",
    "Istmo está en {url}\nUsuarios: agente, comprador, osom, eor, crie. Contraseña: demo. Deténgalo con Ctrl-C.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")
    parser.add_argument("--reset", action="store_true", help="discard the demo's data and start afresh")
    parser.add_argument(
        "--history-days",
        type=_days,
        default=os.environ.get("ISTMO_DEMO_HISTORY_DAYS") or None,
        metavar="N",
        help="on the first start, how many days to fill in before the latest week; 0 for none. "
        "Default: ISTMO_DEMO_HISTORY_DAYS, or else thirteen months",
    )


def _days(text: str) -> int:
    if not text.strip().isdecimal():
        raise BadOption(_NOT_DAYS.format(text=text))
    return int(text)


def run(options: argparse.Namespace) -> None:
    if is_production():
        raise Refused(_NOT_HERE)
    listener = server.claim("127.0.0.1", options.port)
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    os.environ.update(ISTMO_DEMO="1", DJANGO_SETTINGS_MODULE="portal.settings", ISTMO_BASE_URL=url)
    os.environ.update(REDIS_URL="", ISTMO_EMAIL_URL="")
    prepare(options.reset, options.history_days, options.lang)
    server.serve(listener, _READY.format(url=f"{url}/").in_language(options.lang), filling())


def prepare(reset: bool, history_days: int | None, language: str) -> None:
    """Start Django on the demo's folder, which is filled if it is new and otherwise brought up to today."""
    seeded = data_dir() / "seeded"
    if reset or not seeded.exists():
        shutil.rmtree(data_dir(), ignore_errors=True)
        if any(data_dir().glob("*.sqlite3")):
            raise Refused(_IN_USE.format(folder=data_dir()))

    gc.set_threshold(50_000)  # Seeding makes many objects and few cycles.
    import django
    from django.core.management import call_command

    django.setup()
    from portal.demo import seeder

    if seeded.exists():
        call_command("migrate", verbosity=0)
        if history_days is not None:
            print(_AS_MADE.in_language(language), flush=True)
    else:
        print(_SEEDING.in_language(language), flush=True)
        with terminal_progress(language) as progress:
            seeder.create(seeder.parts(), progress, HistorySpan.up_to(clock.today(), history_days))
        seeded.touch()
    seeder.refresh(seeder.parts())
