"""Checks the settings that let a portal start, and yet leave it unsafe or unreachable."""

from collections.abc import Iterator
from urllib.parse import urlsplit

from django.conf import settings
from django.http.request import validate_host

from portal.duty.diagnosis import Diagnosis, failure, sound, warning
from portal.text import Text

_SOUND = sound("Production, at {url}.", "Producción, en {url}.")
_TRIAL = sound(
    "Not production: one process, with its data in {folder}.",
    "No es producción: un solo proceso, con sus datos en {folder}.",
)
_WEAK_KEY = failure(
    Text("The secret key is easy to guess.", "La clave secreta es fácil de adivinar."),
    Text(
        "Set ISTMO_SECRET_KEY to 50 or more random characters. Everybody will have to sign in again.",
        "Ponga en ISTMO_SECRET_KEY 50 o más caracteres al azar. Todos deberán ingresar de nuevo.",
    ),
)
_NO_NAME = failure(
    Text("ISTMO_HOSTS names no public address: {hosts}.", "ISTMO_HOSTS no nombra una dirección pública: {hosts}."),
    Text("Set it to the names by which users reach the portal.", "Indique los nombres con que se llega al portal."),
)
_DEAD_LINKS = failure(
    Text(
        "Links in e-mail begin with {url}, which the portal does not answer.",
        "Los enlaces del correo empiezan con {url}, que el portal no atiende.",
    ),
    Text(
        "Set ISTMO_BASE_URL to the portal's address, with https://, and put its name in ISTMO_HOSTS.",
        "Ponga en ISTMO_BASE_URL la dirección del portal, con https://, y su nombre en ISTMO_HOSTS.",
    ),
)
_NO_HTTPS = warning(
    Text(
        "HTTPS is not required, so passwords may travel in clear.", "No se exige HTTPS: las contraseñas van expuestas."
    ),
    Text("Put a proxy with TLS in front, and unset ISTMO_HTTPS.", "Anteponga un proxy con TLS y quite ISTMO_HTTPS."),
)
_NO_STAMPS = warning(
    Text(
        "The proxy's time of arrival is not used, so a file that waits for a busy server may be counted late.",
        "No se usa la hora de llegada del proxy: un archivo que espere a un servidor ocupado puede quedar tardío.",
    ),
    Text(
        "Use docker/nginx.conf, and set ISTMO_PROXY_STAMPS=1. See docs/gate.md.",
        "Use docker/nginx.conf y defina ISTMO_PROXY_STAMPS=1. Vea docs/gate.md.",
    ),
)
_NO_METRICS = warning(
    Text(
        "ISTMO_METRICS_TOKEN is unset or short, so no monitor can safely read /metrics.",
        "ISTMO_METRICS_TOKEN falta o es corto, así que ningún monitor puede leer /metrics con seguridad.",
    ),
    Text(
        "Set it to 32 or more random characters, and give it to Prometheus as docs/monitoring.md shows.",
        "Póngale 32 o más caracteres al azar y déselo a Prometheus como indica docs/monitoring.md.",
    ),
)
_DEBUG = warning(
    Text("Error pages show the portal's internals.", "Las páginas de error muestran el interior del portal."),
    Text("Unset ISTMO_DEBUG.", "Quite ISTMO_DEBUG."),
)


def check() -> list[Diagnosis]:
    if not settings.PRODUCTION:
        return [_DEBUG if settings.DEBUG else _TRIAL.format(folder=settings.DATA_DIR)]
    return list(_faults_in_production()) or [_SOUND.format(url=settings.BASE_URL)]


def _faults_in_production() -> Iterator[Diagnosis]:
    if len(settings.SECRET_KEY) < 50 or len(set(settings.SECRET_KEY)) < 5:
        yield _WEAK_KEY
    address = urlsplit(settings.BASE_URL)
    if not set(settings.ALLOWED_HOSTS) - {"localhost", "127.0.0.1", "[::1]", "*"}:
        yield _NO_NAME.format(hosts=", ".join(settings.ALLOWED_HOSTS))
    elif address.scheme not in ("http", "https") or not validate_host(address.hostname or "", settings.ALLOWED_HOSTS):
        yield _DEAD_LINKS.format(url=settings.BASE_URL)
    if not settings.SESSION_COOKIE_SECURE:
        yield _NO_HTTPS
    if not settings.PROXY_STAMPS:
        yield _NO_STAMPS
    if len(settings.METRICS_TOKEN) < 32:
        yield _NO_METRICS
