"""Checks the servers that the portal talks to: the database, Redis and the mail server."""

from collections.abc import Iterator
from pathlib import Path

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.db import DatabaseError, connection

from portal.accounts.checks import no_demo_accounts
from portal.backups import schema
from portal.duty import vitals
from portal.duty.diagnosis import Diagnosis, failure, sound, warning
from portal.text import Text

_DATABASE = sound("{engine} answers, and is migrated.", "{engine} responde y está migrada.")
_NO_DATABASE = failure(
    Text("It does not answer: {error}", "No responde: {error}"),
    Text(
        "Start PostgreSQL, and check DATABASE_URL's host, name and password. On SQLite, check the data folder's owner, "
        "or restore a backup if the file is damaged.",
        "Inicie PostgreSQL y revise el servidor, el nombre y la contraseña en DATABASE_URL. Con SQLite, revise el "
        "dueño de la carpeta de datos, o restaure un respaldo si el archivo está dañado.",
    ),
)
_EMPTY = failure(
    Text("{name} holds no portal.", "{name} no contiene un portal."),
    Text(
        "Check DATABASE_URL and ISTMO_DATA_DIR. For a new portal, run `istmo manage migrate`.",
        "Revise DATABASE_URL e ISTMO_DATA_DIR. Para un portal nuevo, ejecute `istmo manage migrate`.",
    ),
)
_EARLIER = failure(
    Text("It lacks {count} of this version's migrations.", "Le faltan {count} migraciones de esta versión."),
    Text("Stop the portal, and run `istmo upgrade`.", "Detenga el portal y ejecute `istmo upgrade`."),
)
_LATER = failure(
    Text("It is from a later version: it has {name}.", "Es de una versión posterior: tiene {name}."),
    Text(
        "Install that version, or restore the backup that its upgrade made.",
        "Instale esa versión o restaure el respaldo que hizo su actualización.",
    ),
)
_READ_ONLY = failure(
    Text(
        "It takes no writes, so no file can be received.", "No admite escrituras: no se puede recibir ningún archivo."
    ),
    Text("Point DATABASE_URL at the primary server.", "Indique en DATABASE_URL el servidor primario."),
)
_DEMO_ACCOUNTS = warning(
    Text("It holds the demo's accounts and invented data.", "Contiene las cuentas y los datos inventados de la demo."),
    Text("Start production from an empty database.", "Inicie la producción con una base de datos vacía."),
)
_CROWDED = warning(
    Text("{used} of its {most} connections are taken.", "Están ocupadas {used} de sus {most} conexiones."),
    Text(
        "Lower WEB_CONCURRENCY, or raise PostgreSQL's max_connections.",
        "Reduzca WEB_CONCURRENCY o aumente max_connections en PostgreSQL.",
    ),
)
_POSTGRESQL_STATE = """
    SELECT current_setting('transaction_read_only') = 'on', current_setting('max_connections')::int,
    (SELECT count(*) FROM pg_stat_activity WHERE datname IS NOT NULL)
"""
_BROKER = sound("Redis answers.", "Redis responde.")
_EMBEDDED = sound(
    "None is set, so the web server runs the jobs itself.", "No hay: el servidor web ejecuta él mismo las tareas."
)
_NO_BROKER = failure(
    Text(
        "Redis does not take messages, so files are received but no job starts: {error}",
        "Redis no acepta mensajes, así que se reciben archivos pero no inicia ninguna tarea: {error}",
    ),
    Text(
        "Start Redis, and check REDIS_URL. It may start empty: waiting jobs are sent again.",
        "Inicie Redis y revise REDIS_URL. Puede iniciar vacío: las tareas en espera se reenvían.",
    ),
)
_MAIL = sound(
    "The mail server lets the portal in. --mail-to also tries a delivery.",
    "El servidor de correo admite al portal. --mail-to prueba además una entrega.",
)
_MAILED = sound("The server took a test message for {to}.", "El servidor aceptó un mensaje de prueba para {to}.")
_MAIL_UNSET = Text(
    "It is not set up, so reminders and an extended gate are told only in the portal.",
    "No está configurado: los recordatorios y las prórrogas solo se avisan en el portal.",
)
_SET_MAIL = Text("Set ISTMO_EMAIL_URL and ISTMO_EMAIL_FROM.", "Defina ISTMO_EMAIL_URL e ISTMO_EMAIL_FROM.")
_NO_MAIL = failure(
    Text("The mail server fails: {error}", "El servidor de correo falla: {error}"),
    Text(
        "Check ISTMO_EMAIL_URL's host, port, user and password, and that the server accepts ISTMO_EMAIL_FROM. "
        "Notices wait meanwhile.",
        "Revise el servidor, el puerto, el usuario y la contraseña en ISTMO_EMAIL_URL, y que acepte el remitente "
        "ISTMO_EMAIL_FROM. Mientras tanto, los avisos esperan.",
    ),
)
_TEST_MESSAGE = "Prueba de correo de `istmo doctor`. / A test message from `istmo doctor`."


def database() -> Iterator[Diagnosis]:
    name = connection.settings_dict["NAME"]
    try:
        # Opening a missing SQLite file would create it.
        exists = connection.vendor != "sqlite" or Path(name).exists()
        tables = connection.introspection.table_names() if exists else []
    except DatabaseError as error:
        yield _NO_DATABASE.format(error=error)
        return
    if "jobs_storedfile" not in tables:
        yield _EMPTY.format(name=name)
    elif later := schema.later_migrations():
        yield _LATER.format(name=later[0])
    elif pending := schema.pending_migrations():
        yield _EARLIER.format(count=len(pending))
    else:
        yield from list(_faults_of_database()) or [_DATABASE.format(engine=connection.display_name)]


def _faults_of_database() -> Iterator[Diagnosis]:
    if no_demo_accounts([connection.alias]):
        yield _DEMO_ACCOUNTS
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(_POSTGRESQL_STATE)
            is_read_only, most, used = cursor.fetchone()
        if is_read_only:
            yield _READ_ONLY
        if used > 0.8 * most:
            yield _CROWDED.format(used=used, most=most)


def broker() -> list[Diagnosis]:
    if not settings.REDIS_URL:
        return [_EMBEDDED]
    from redis import RedisError

    try:
        with vitals.broker() as redis:
            redis.set("istmo-doctor", "", ex=5)  # A Redis that is full or read-only still answers a ping.
    except (RedisError, ValueError) as error:
        return [_NO_BROKER.format(error=error)]
    return [_BROKER]


def email(to: str = "") -> list[Diagnosis]:
    if not settings.EMAIL_ENABLED:
        return [(failure if to else warning)(_MAIL_UNSET, _SET_MAIL)]
    try:
        with get_connection() as server:
            if to:
                send_mail("Istmo", _TEST_MESSAGE, None, [to], connection=server)
    except (OSError, ValueError) as error:
        return [_NO_MAIL.format(error=error)]
    return [_MAILED.format(to=to) if to else _MAIL]
