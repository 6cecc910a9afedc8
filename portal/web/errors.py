"""Error pages, and the API's one error shape."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import DisallowedHost, ObjectDoesNotExist, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response

from portal.problems import BadInput, Problem, Refused, RunFailed
from portal.text import Text
from portal.web.access import Withheld
from portal.web.language import say

CODES = {
    400: "bad_input",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "refused",
    413: "too_large",
    415: "unsupported_media_type",
    429: "rate_limited",
    503: "unavailable",
}

_UNKNOWN_HOST = Text(
    "The portal does not answer to this name. Its operator lists the names in ISTMO_HOSTS.",
    "El portal no responde a este nombre. Quien lo opera indica los nombres en ISTMO_HOSTS.",
)
_ANOTHER_ORIGIN = Text("The form came from another address.", "El formulario vino de otra dirección.")
_CHECK_THE_PROXY = Text(
    "It was sent from {origin}, and the portal sees itself at {own}. If a proxy at {peer} stands between them, it must "
    "pass Host, send X-Forwarded-Proto, and be listed in ISTMO_TRUSTED_PROXIES.",
    "Se envió desde {origin}, y el portal se ve en {own}. Si entre ambos hay un proxy en {peer}, debe pasar Host, "
    "enviar X-Forwarded-Proto y figurar en ISTMO_TRUSTED_PROXIES.",
)


def shown(problem: Problem) -> dict[str, Any]:
    """A problem in the request's language."""
    return problem.as_json() | {"cause": say(problem.cause), "remedy": say(problem.remedy)}


def error_body(status: int, message: str, problems: Sequence[dict[str, Any]] = ()) -> dict[str, Any]:
    return {"error": {"code": CODES.get(status, "server_error"), "message": message, "problems": list(problems)}}


def error_response(request: HttpRequest, status: int, message: str, detail: str = "") -> HttpResponse:
    if request.path.startswith("/api/v1/"):
        return JsonResponse(error_body(status, detail or message), status=status)
    # The menu reads the database, which may be the very thing that failed.
    whole = status < 500 and hasattr(request, "user")
    context = {"status": status, "message": message, "detail": detail, "trace": getattr(request, "trace", "")}
    return HttpResponse(render_to_string("web/error.html", context, request if whole else None), status=status)


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    detail = say(_UNKNOWN_HOST) if isinstance(exception, DisallowedHost) else ""
    return error_response(request, 400, _("The request could not be understood."), detail)


def forbidden(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    if isinstance(exception, Withheld):
        return error_response(request, 403, _("This is not public yet."), say(exception.reason))
    return error_response(request, 403, _("Your account may not do this."))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    origin, own = request.headers.get("Origin"), f"{request.scheme}://{request.get_host()}"
    if origin and origin != own:
        detail = _CHECK_THE_PROXY.format(origin=origin[:100], own=own, peer=request.META.get("REMOTE_ADDR") or "unix")
        return error_response(request, 403, say(_ANOTHER_ORIGIN), say(detail))
    return error_response(request, 403, _("The form has expired. Go back, reload the page and send it again."))


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return error_response(request, 404, _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    return error_response(request, 500, _("Something failed on our side. Try again in a moment."))


def _field_problems(detail: Any, column: str = "") -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _field_problems(inner, f"{column}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for position, inner in enumerate(detail):
            yield from _field_problems(inner, column if isinstance(inner, str) else f"{column}.{position}")
    else:
        yield {"file": "", "row": None, "column": column, "cause": str(detail), "remedy": ""}


def api_error(error: Exception, context: dict[str, Any]) -> Response | None:
    """Turn an exception in an API view into the one error shape: 400 for bad input, 409 for a refusal, and so on."""
    from rest_framework.views import exception_handler

    if isinstance(error, BadInput):
        return Response(error_body(400, _("The input was not accepted."), [*map(shown, error.problems)]), 400)
    if isinstance(error, Refused):
        return Response(error_body(409, say(error.reason)), 409)
    if isinstance(error, Withheld):
        return Response(error_body(403, say(error.reason)), 403)
    if isinstance(error, RunFailed):
        return Response(error_body(409, " ".join(map(say, error.reasons))), 409)
    if isinstance(error, Http404 | ObjectDoesNotExist):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied()
    if (response := exception_handler(error, context)) is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        response.data = error_body(400, _("The input was not accepted."), list(_field_problems(error.detail)))
    else:
        response.data = error_body(response.status_code, str(response.data["detail"]))
    return response
