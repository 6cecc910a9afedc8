"""What happens to every request before its view."""

import logging
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils.encoding import escape_uri_path
from django.utils.translation import gettext as _

from portal.logs import request_id_from, traced
from portal.web.errors import error_response

log = logging.getLogger("portal.requests")

Handler = Callable[[HttpRequest], HttpResponse]


def request_id(get_response: Handler) -> Handler:
    """Give each request an id, for its log lines and its `X-Request-ID` header, and log how it was answered.

    A trusted proxy's id is kept, so that its log and ours name a request alike.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        identifier = request_id_from(request.META.get("HTTP_X_REQUEST_ID", ""))
        request.trace = trace = f"request={identifier}"  # type: ignore[attr-defined]
        with traced(trace):
            began, response = time.monotonic(), get_response(request)
            # The query is left out: a password link has its secret there.
            path, elapsed = escape_uri_path(request.path), 1000 * (time.monotonic() - began)
            fields = {"method": request.method, "path": path, "status": response.status_code, "ms": round(elapsed)}
            log.info("%s %s %s %s ms", *fields.values(), extra={"fields": fields})
        response["X-Request-ID"] = identifier
        return response

    return middleware


def size_limit(get_response: Handler) -> Handler:
    """Refuse an oversized request by its stated length, and a NUL in its address, before reading any of it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "0")
        if not length.isdecimal() or int(length[:20]) > settings.MAX_REQUEST_BYTES:
            message = _("An upload may be at most %(size)d MB.") % {"size": settings.MAX_REQUEST_BYTES // 2**20}
            return error_response(request, 413, message)
        if "%00" in request.get_full_path():
            return error_response(request, 400, _("The request could not be understood."))
        return get_response(request)

    return middleware


class LanguageMiddleware(LocaleMiddleware):
    """Pages are in Spanish until the visitor chooses English. The API also heeds Accept-Language."""

    def process_request(self, request: HttpRequest) -> None:
        if not request.path.startswith("/api/v1/"):
            request.META.pop("HTTP_ACCEPT_LANGUAGE", None)
        super().process_request(request)
