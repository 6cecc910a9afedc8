"""What a proxy says about a request, and when the request arrived. Only a trusted proxy is believed."""

import logging
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse

from portal import clock
from portal.text import Text
from portal.web.errors import error_body

log = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponse]

SERVER_STAMP = "istmo.arrived_at"
"""Where, in the WSGI environment, our own server puts the moment of the request's last byte."""
LONGEST_WAIT = timedelta(minutes=15)
"""A proxy gives up on a request sooner, so an older stamp comes from a wrong clock."""

_STAMP, _SCHEME = "HTTP_X_ARRIVED_AT", "HTTP_X_FORWARDED_PROTO"
_SAID_BY_PROXIES = (_STAMP, _SCHEME, "HTTP_X_FORWARDED_FOR", "HTTP_X_REQUEST_ID")
_SIGNS_OF_A_PROXY = ("HTTP_X_FORWARDED_FOR", "HTTP_X_REAL_IP", "HTTP_FORWARDED", "HTTP_SEC_FETCH_MODE")
"""A browser sends the last one only over HTTPS, or to its own machine."""

_UNTRUSTED = Text(
    "This request came through a proxy at {peer}, which the portal does not trust. If the proxy is yours, add its "
    "address to ISTMO_TRUSTED_PROXIES.",
    "Esta solicitud llegó por un proxy en {peer}, en el que el portal no confía. Si el proxy es suyo, agregue su "
    "dirección a ISTMO_TRUSTED_PROXIES.",
)
_SILENT = Text(
    "The portal cannot tell whether this request used HTTPS. Have the proxy at {peer} send X-Forwarded-Proto, and list "
    "it in ISTMO_TRUSTED_PROXIES. To serve plain HTTP, set ISTMO_HTTPS=0.",
    "El portal no puede saber si esta solicitud usó HTTPS. Haga que el proxy en {peer} envíe X-Forwarded-Proto e "
    "inclúyalo en ISTMO_TRUSTED_PROXIES. Para servir HTTP sin cifrar, defina ISTMO_HTTPS=0.",
)


def behind_proxies(get_response: Handler) -> Handler:
    """Drop the proxy's headers unless a trusted one sent them, and set `clock.arrival` for the request.

    Where the redirect to HTTPS would only bring the request back the same way, the answer names the setting instead.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        peer = request.META.get("REMOTE_ADDR") or "unix"
        trusted = _is_trusted(peer)
        if cause := _endless_redirect(request, trusted):
            return _refusal(request, cause.format(peer=peer))
        if not trusted:
            for name in _SAID_BY_PROXIES:
                request.META.pop(name, None)
        with clock.arrived_at(_proxys_stamp(request) or request.META.get(SERVER_STAMP)):
            return get_response(request)

    return middleware


def _is_trusted(peer: str) -> bool:
    try:
        address = ip_address(peer)
    except ValueError:
        return peer in settings.TRUSTED_PROXIES
    address = getattr(address, "ipv4_mapped", None) or address
    return any(address in network for network in settings.TRUSTED_PROXIES if not isinstance(network, str))


def _endless_redirect(request: HttpRequest, trusted: bool) -> Text | None:
    if not settings.SECURE_SSL_REDIRECT or request.META.get("wsgi.url_scheme") == "https":
        return None
    if any(re.search(exempt, request.path.lstrip("/")) for exempt in settings.SECURE_REDIRECT_EXEMPT):
        return None
    if scheme := request.META.get(_SCHEME):
        return _UNTRUSTED if scheme.startswith("https") and not trusted else None
    return _SILENT if any(name in request.META for name in _SIGNS_OF_A_PROXY) else None


def _refusal(request: HttpRequest, cause: Text) -> HttpResponse:
    """In plain text and in both languages, since a page's styles would be refused too."""
    log.error("%s", cause.en)
    if request.path.startswith("/api/v1/"):
        return JsonResponse(error_body(400, f"{cause.es} / {cause.en}"), status=400)
    return HttpResponse(f"{cause.es}\n\n{cause.en}\n", content_type="text/plain; charset=utf-8", status=400)


def _proxys_stamp(request: HttpRequest) -> datetime | None:
    """When the proxy had the whole request.

    Trust in the proxy is not enough: one that sets no stamp would pass on whichever the sender wrote.
    """
    if not (said := request.META.get(_STAMP)):
        return None
    if not settings.PROXY_STAMPS:
        _warn_of_unused_stamps()
        return None
    now = datetime.now(UTC)
    if re.fullmatch(r"[0-9]{10}(\.[0-9]{1,6})?", said):
        stamp = datetime.fromtimestamp(float(said), UTC)
        if abs(now - stamp) < LONGEST_WAIT:
            return min(stamp, now)
    log.error("X-Arrived-At is ignored, as %.40r is not a recent time in seconds. Check the proxy's clock", said)
    return None


@cache
def _warn_of_unused_stamps() -> None:
    log.warning("X-Arrived-At is ignored. If the proxy sets it on every request, set ISTMO_PROXY_STAMPS=1")
