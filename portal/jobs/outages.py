"""Answers a request with status 503, and what to do, while the database or the disk is unavailable."""

import logging

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from portal.jobs.files import StorageFailed
from portal.text import Text
from portal.web.errors import error_response
from portal.web.language import say

log = logging.getLogger(__name__)

_NO_DATABASE = Text(
    "The portal lost its database for a moment. Check whether your request took effect, and if not, send it again.",
    "El portal perdió su base de datos por un momento. Compruebe si su solicitud surtió efecto y, si no, repítala.",
)
_NO_STORAGE = Text(
    "The portal could not store the file, so it was not received. Send it again, and tell EOR if this goes on.",
    "El portal no pudo guardar el archivo, por lo que no se recibió. Envíelo de nuevo y avise al EOR si persiste.",
)


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, StorageFailed | OperationalError | InterfaceError):
            return None
        log.error("The request met an outage", exc_info=error)
        response = error_response(request, 503, say(_NO_STORAGE if isinstance(error, StorageFailed) else _NO_DATABASE))
        response["Retry-After"] = 5
        return response
