"""After installing a new version: back up the database as it is, migrate it, and recheck the books.

Stop the portal first. Nothing is migrated unless the backup was written and reads back. The command ends by saying how
to go back, whether or not it succeeded.
"""

import argparse
from contextlib import suppress
from pathlib import Path

from portal import __version__, clock
from portal.commands import backup, recheck
from portal.commands.manage import require_portal
from portal.problems import Refused, RunFailed
from portal.text import Text

_LATER = Text(
    "The database is from a later version than {version} (it has {migration}). Install that version. To go back from "
    "it, restore the backup that its upgrade made.",
    "La base de datos es de una versión posterior a la {version} (tiene {migration}). Instale esa versión. Para volver "
    "atrás, restaure el respaldo que hizo su actualización.",
)
_IN_USE = Text(
    "Another process has the database open, and what it wrote now would be missing from the backup. Stop the web "
    "server, the workers and beat. If it is not the portal, add --while-in-use. Nothing was changed.",
    "Otro proceso tiene abierta la base de datos, y lo que escribiera ahora faltaría en el respaldo. Detenga el "
    "servidor web, los procesos de trabajo y beat. Si no es el portal, agregue --while-in-use. No se cambió nada.",
)
_BACKING_UP = Text("1. Backing up the database as it is.", "1. Respaldando la base de datos tal como está.")
_MIGRATING = Text("2. Migrating to {version}: {count} migrations.", "2. Migrando a la {version}: {count} migraciones.")
_UP_TO_DATE = Text(
    "2. The database is already that of {version}, and so is this backup. To go back, use an earlier one.",
    "2. La base de datos ya es la de la {version}, y este respaldo también. Para volver atrás, use uno anterior.",
)
_RECHECKING = Text("3. Rechecking the files and the books.", "3. Verificando los archivos y los libros.")
_STOPPED = Text(
    "The migration stopped: {error}. Do not start the portal. Mend the cause and run this command again, or go back.",
    "La migración se detuvo: {error}. No inicie el portal. Corrija la causa y repita este comando, o vuelva atrás.",
)
_FAULTS = Text(
    "The database is migrated, but the recheck found the faults above. Settle them before starting the portal.",
    "La base de datos quedó migrada, pero la verificación halló las fallas anteriores. Resuélvalas antes de iniciar el "
    "portal.",
)
_DONE = Text(
    "Upgraded to {version}. Start the portal, run `istmo doctor`, and follow docs/upgrading.md. Jobs that wait, and "
    "will then run: {jobs}.",
    "Actualizado a la {version}. Inicie el portal, ejecute `istmo doctor` y siga docs/upgrading.md. Tareas en espera, "
    "que se ejecutarán entonces: {jobs}.",
)
_WAY_BACK = Text(
    "To go back, losing whatever the portal receives from now on:\n"
    "  - Stop the portal, and install the earlier version.\n"
    "  - {place}\n"
    '  - Run: istmo restore "{archive}"',
    "Para volver atrás, con pérdida de lo que el portal reciba desde ahora:\n"
    "  - Detenga el portal e instale la versión anterior.\n"
    "  - {place}\n"
    '  - Ejecute: istmo restore "{archive}"',
)
_NEW_PLACE = {
    "postgresql": Text(
        "Point DATABASE_URL at a new, empty database.", "Indique en DATABASE_URL una base de datos nueva y vacía."
    ),
    "sqlite": Text(
        "Point ISTMO_DATA_DIR at a new folder, and keep the present one.",
        "Indique en ISTMO_DATA_DIR una carpeta nueva, y conserve la actual.",
    ),
}
_EARLIER_ATTEMPT = Text(
    'An earlier attempt stopped halfway. Unless you have gone back since, restore its backup instead: "{archive}"',
    'Un intento anterior quedó a medias. Salvo que ya haya vuelto atrás, restaure el respaldo de aquel: "{archive}"',
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "archive", type=Path, nargs="?", help="the backup to create (default: a new file in ISTMO_DATA_DIR/backups)"
    )
    parser.add_argument("--while-in-use", action="store_true", help="go on although another process has the database")


def run(options: argparse.Namespace) -> None:
    require_portal()
    from django.conf import settings
    from django.db import connection

    from portal.backups import archive, schema
    from portal.jobs.models import Job

    def say(text: Text) -> None:
        print(text.in_language(options.lang), flush=True)

    if later := schema.later_migrations():
        raise Refused(_LATER.format(version=__version__, migration=later[0]))
    if not options.while_in_use and schema.is_in_use():
        raise Refused(_IN_USE)
    say(_BACKING_UP)
    options.archive = (options.archive or _new_archive(settings.DATA_DIR / "backups")).resolve()
    with suppress(RunFailed):  # Files that were already lost stop no upgrade. The recheck names them.
        backup.run(options)
    archive.require_whole(options.archive)

    if not (pending := schema.pending_migrations()):
        say(_UP_TO_DATE.format(version=__version__))
        say(_RECHECKING)
        return recheck.run(options, omissions_fail=False)
    # A second attempt backs up a half-migrated database, which the earlier version cannot open.
    unfinished = settings.DATA_DIR / f"unfinished-upgrade-to-{__version__}"
    way_back = [_WAY_BACK.format(place=_NEW_PLACE[connection.vendor], archive=options.archive)]
    if unfinished.exists():
        way_back.append(_EARLIER_ATTEMPT.format(archive=unfinished.read_text(encoding="utf-8")))
    else:
        unfinished.write_text(str(options.archive), encoding="utf-8")
    try:
        say(_MIGRATING.format(version=__version__, count=len(pending)))
        _migrate()
        unfinished.unlink()
        say(_RECHECKING)
        _recheck(options)
        waiting = Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])
        say(_DONE.format(version=__version__, jobs=waiting.count()))
    finally:
        for text in way_back:
            say(text)


def _new_archive(folder: Path) -> Path:
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder / f"before-{__version__}-{clock.now():%Y%m%dT%H%M%SZ}.zip"


def _migrate() -> None:
    from django.core.management import call_command

    try:
        call_command("migrate", verbosity=0)
    except Exception as error:
        raise RunFailed([_STOPPED.format(error=f"{type(error).__name__}: {error}".strip())]) from error


def _recheck(options: argparse.Namespace) -> None:
    try:
        recheck.run(options, omissions_fail=False)
    except RunFailed as error:
        raise RunFailed([*error.reasons, _FAULTS]) from None
