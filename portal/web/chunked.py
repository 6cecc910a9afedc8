"""Gives a chunked request its length. Django takes a body that states none for an empty one."""

from collections.abc import Callable
from tempfile import SpooledTemporaryFile
from typing import Any

from django.conf import settings

Application = Callable[[Any, Any], Any]


def with_lengths(application: Application) -> Application:
    """Wrap a WSGI application. A body is read only to just past the limit, where the portal then refuses it."""

    def measured(environ: dict[str, Any], start_response: Any) -> Any:
        if environ.get("CONTENT_LENGTH") or "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        with SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            while body.tell() <= settings.MAX_REQUEST_BYTES and (piece := environ["wsgi.input"].read(2**16)):
                body.write(piece)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return measured
