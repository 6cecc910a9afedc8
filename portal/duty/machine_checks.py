"""Checks this machine: its stored files, its free space and its clock."""

import shutil
import socket
import struct
import tempfile
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.db import connection
from django.utils import timezone

from portal.duty import vitals
from portal.duty.diagnosis import Diagnosis, failure, sound, warning
from portal.duty.models import WorkerPulse
from portal.jobs.files import written_whole
from portal.jobs.models import StoredFile
from portal.text import Text

GIGABYTE = 10**9
_SAMPLED_FILES = 20
_TOLERATED_SECONDS = 2
_NTP_BEFORE_UNIX = 2_208_988_800

_STORAGE = sound(
    "{folder} takes files, and the last {count} stored match their hashes.",
    "{folder} admite archivos, y los últimos {count} guardados coinciden con sus huellas.",
)
_UNWRITABLE = failure(
    Text("No file can be stored, so none is received: {error}", "No se puede guardar ni recibir archivos: {error}"),
    Text(
        "Check that the disk of {folder} is mounted and not full, and that the portal's user owns the folder.",
        "Compruebe que el disco de {folder} esté montado y no lleno, y que la carpeta sea del usuario del portal.",
    ),
)
_LOST = failure(
    Text(
        "{lost} of the last {count} stored files are missing or altered.",
        "{lost} de los últimos {count} archivos guardados faltan o están alterados.",
    ),
    Text(
        "Check that ISTMO_DATA_DIR is the portal's own folder. If it is, `istmo recheck` names each file: take it from "
        "a backup.",
        "Compruebe que ISTMO_DATA_DIR sea la carpeta del portal. Si lo es, `istmo recheck` nombra cada archivo: tómelo "
        "de un respaldo.",
    ),
)
_FREE = Text("{free:.1f} GB are free for {folder}.", "Hay {free:.1f} GB libres para {folder}.")
_MAKE_ROOM = Text(
    "Enlarge the disk, or move old backups and logs off it. Never delete anything under files/.",
    "Amplíe el disco, o saque de él respaldos y registros antiguos. Nunca borre nada de files/.",
)
_CLOCK = sound("It is within {most} s of {others}.", "Difiere menos de {most} s de {others}.")
_SKEWED = failure(
    Text(
        "The clock of {one} differs by {seconds:+.1f} s from that of {other}, and clocks decide the gate.",
        "El reloj de {one} difiere en {seconds:+.1f} s del de {other}, y los relojes deciden el cierre.",
    ),
    Text(
        "Turn on time synchronisation (NTP) on every machine of the portal.",
        "Active la sincronización de la hora (NTP) en todas las máquinas del portal.",
    ),
)
_SET_TIME_SERVER = Text(
    "Set ISTMO_TIME_SERVER to an NTP server that this machine can reach.",
    "Indique en ISTMO_TIME_SERVER un servidor NTP al alcance de esta máquina.",
)
_UNCOMPARED = warning(
    Text(
        "It reads {now:%d/%m/%Y %H:%M:%S} (UTC-6), and was compared with no outside clock.",
        "Marca {now:%d/%m/%Y %H:%M:%S} (UTC-6) y no se comparó con un reloj externo.",
    ),
    _SET_TIME_SERVER,
)
_NO_TIME = warning(Text("{server} gave no time: {error}", "{server} no dio la hora: {error}"), _SET_TIME_SERVER)
_THIS_MACHINE = Text("this machine", "esta máquina")


def storage(has_database: bool) -> Iterator[Diagnosis]:
    folder = Path(settings.MEDIA_ROOT)
    probe = (folder if folder.exists() else folder.parent) / ".doctor"
    try:
        with written_whole(probe) as draft:
            draft.write_bytes(b"istmo")
        probe.unlink(missing_ok=True)
    except OSError as error:
        yield _UNWRITABLE.format(error=error, folder=folder)
        return
    files = list(StoredFile.objects.order_by("-pk")[:_SAMPLED_FILES]) if has_database else []
    lost = sum(not _is_whole(file) for file in files)
    yield (_LOST if lost else _STORAGE).format(folder=folder, count=len(files), lost=lost)


def _is_whole(file: StoredFile) -> bool:
    try:
        file.read()
    except OSError:
        return False
    return True


def free_space() -> Iterator[Diagnosis]:
    """For the stored files, and for the scratch folder of uploads and runs if that is on another disk."""
    disks = {settings.DATA_DIR: vitals.free_bytes()}
    if (scratch := Path(tempfile.gettempdir())).stat().st_dev != settings.DATA_DIR.stat().st_dev:
        disks[scratch] = shutil.disk_usage(scratch).free
    for folder, free in disks.items():
        finding = _FREE.format(free=free / GIGABYTE, folder=folder)
        if free >= 5 * GIGABYTE:
            yield sound(*finding)
        else:
            yield (failure if free < GIGABYTE else warning)(finding, _MAKE_ROOM)


def clocks(has_database: bool) -> Iterator[Diagnosis]:
    """Compare this machine with the time server and the database, and each worker's machine with the database."""
    ahead: list[tuple[Text | str, str, float]] = []
    doubts = []
    if not (server := settings.TIME_SERVER):
        doubts.append(_UNCOMPARED.format(now=timezone.localtime()))
    else:
        try:
            ahead.append((_THIS_MACHINE, server, _seconds_ahead_of(server)))
        except (OSError, ValueError, struct.error) as error:
            doubts.append(_NO_TIME.format(server=server, error=error))
    if has_database and connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT clock_timestamp()")
            ahead.append((_THIS_MACHINE, "PostgreSQL", (timezone.now() - cursor.fetchone()[0]).total_seconds()))
        for pulse in WorkerPulse.objects.filter(database_time__gt=timezone.now() - timedelta(minutes=10)):
            ahead.append((pulse.machine, "PostgreSQL", (pulse.own_time - pulse.database_time).total_seconds()))
    skewed = [_SKEWED.format(one=a, other=b, seconds=gap) for a, b, gap in ahead if abs(gap) > _TOLERATED_SECONDS]
    others = ", ".join(dict.fromkeys(other for _, other, _ in ahead))
    yield from [*skewed, *doubts] or [_CLOCK.format(most=_TOLERATED_SECONDS, others=others)]


def _seconds_ahead_of(server: str) -> float:
    """Ask `host` or `host:port` for the time once, by SNTP."""
    address = urlsplit(f"//{server}")
    family, kind, _, _, peer = socket.getaddrinfo(address.hostname, address.port or 123, type=socket.SOCK_DGRAM)[0]
    with socket.socket(family, kind) as line:
        line.settimeout(3)
        line.connect(peer)
        asked = time.time()
        line.send(b"\x23" + bytes(47))  # Version 4, from a client.
        flags, stratum, seconds, fraction = struct.unpack_from("!BB38xII", line.recv(512))
        midway = (asked + time.time()) / 2
    if flags >> 6 == 3 or not 0 < stratum < 16:
        raise ValueError("unsynchronised")
    return midway - ((seconds - _NTP_BEFORE_UNIX) % 2**32 + fraction / 2**32)
