"""Requests to one portal's API, and its errors as Istmo's own.

Every address is built here from the portal's. No redirect and no link in an answer is followed, so a token cannot be
led to another host.
"""

import json
import re
import time
from collections.abc import Mapping
from email.message import Message
from http.client import HTTPException
from typing import Any, NoReturn
from urllib.error import HTTPError
from urllib.parse import quote, urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from istmo.frames import cell
from portal import __version__
from portal.problems import BadInput, Problem, Refused
from portal.tables.faults import refuse, shown
from portal.text import Text

_API = "/api/v1"
_ADDRESS = re.compile(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d{1,5})?(/[\w.~/-]*)?", re.ASCII | re.IGNORECASE)
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_PAGE_ROWS = 1000
_TRIES, _LONGEST_WAIT = 4, 60

_NOT_AN_ADDRESS = Text("It is not a portal's address.", "No es la dirección de un portal.")
_GIVE_ADDRESS = Text("Write it as https://HOST.", "Escríbala como https://HOST.")
_NOT_A_TOKEN = Text("It is not an API token.", "No es un token de la API.")
_GIVE_TOKEN = Text(
    "Copy the token alone, from My account → API tokens.", "Copie solo el token, desde Mi cuenta → Tokens de la API."
)
_REDIRECTED = Text(
    "{url} redirects to {other}, which is not followed. If the portal is there, give that address.",
    "{url} redirige a {other}, y no se sigue. Si el portal está allí, indique esa dirección.",
)
_CHANGED = Text("The list changed while it was read. Ask again.", "La lista cambió mientras se leía. Pídala de nuevo.")


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


class Connection:
    def __init__(self, url: str, token: str | None, timeout: float, language: str) -> None:
        self.url = str(url).strip().rstrip("/").removesuffix(_API)
        if not _ADDRESS.fullmatch(self.url):
            refuse(_NOT_AN_ADDRESS, _GIVE_ADDRESS, "url")
        self._token = (token or "").strip()
        if not re.fullmatch("[!-~]*", self._token):
            refuse(_NOT_A_TOKEN, _GIVE_TOKEN, "token")
        self._timeout, self._language = timeout, language
        self._proxies: dict[str, str] | None = {} if urlsplit(self.url).hostname in _THIS_MACHINE else None

    def ask(
        self,
        route: str,
        parameters: Mapping[str, Any] | None = None,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> bytes:
        """The answer of a route under `/api/v1/`. With a `body` it is a POST.

        A public route is sent the token only if it refuses without, as it does with offers under embargo.
        """
        route, sent = route.lstrip("/"), {"Accept-Language": self._language, "User-Agent": f"istmo/{__version__}"}
        if self._token and not route.startswith("public/"):
            sent["Authorization"] = f"Token {self._token}"
        address = f"{self.url}{_API}/{quote(route)}?{_query(parameters or {})}".removesuffix("?")
        request = Request(address, body, {"Accept": "application/json", **sent, **(headers or {})})
        status, told, content = self._patiently(request)
        if status == 403 and self._token and "Authorization" not in sent:
            request.add_header("Authorization", f"Token {self._token}")
            status, told, content = self._patiently(request)
        if status >= 300:
            self._fail(status, told, content)
        return content

    def _patiently(self, request: Request) -> tuple[int, Message, bytes]:
        """The answer, after waiting as long as the portal asks if there were too many requests."""
        for _ in range(_TRIES - 1):
            status, told, content = self._exchange(request)
            wait = told.get("Retry-After", "")
            if status != 429 or not wait.isdecimal() or int(wait) > _LONGEST_WAIT:
                break
            time.sleep(int(wait))
        else:
            status, told, content = self._exchange(request)
        return status, told, content

    def parsed(self, content: bytes, *keys: str) -> dict[str, Any]:
        """An answer's JSON object, which must have these keys."""
        try:
            found = json.loads(content)
        except ValueError:
            found = None
        if not isinstance(found, dict) or not found.keys() >= set(keys):
            raise self.not_understood()
        return found

    def not_understood(self) -> ConnectionError:
        return ConnectionError(f"The answer of {self.url} is damaged, or is not the one that an Istmo portal gives.")

    def rows(self, route: str, parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
        """Every row of a list, from all of its pages."""
        rows: list[dict[str, Any]] = []
        counts: list[int] = []
        while True:
            asked = {"page_size": _PAGE_ROWS, **parameters, "page": len(counts) + 1}
            page = self.parsed(self.ask(route, asked), "count", "next", "results")
            rows += page["results"]
            counts.append(page["count"])
            if not page["next"] or not page["results"] or len(rows) >= page["count"]:
                break
        if set(counts) != {len(rows)}:
            raise Refused(_CHANGED)
        return rows

    def _exchange(self, request: Request) -> tuple[int, Message, bytes]:
        try:
            try:
                answer = build_opener(ProxyHandler(self._proxies), _NoRedirects).open(request, timeout=self._timeout)
            except HTTPError as error:
                answer = error
            with answer:
                return answer.status, answer.headers, answer.read()
        except (OSError, HTTPException) as error:
            raise ConnectionError(f"{self.url} did not answer: {getattr(error, 'reason', error)}.") from None

    def _fail(self, status: int, headers: Message, content: bytes) -> NoReturn:
        if status < 400:
            raise Refused(_REDIRECTED.format(url=self.url, other=shown(headers.get("Location", "?"))))
        try:
            error = json.loads(content)["error"]
            message, problems = _told(error["message"]), [*map(problem_of, error["problems"])]
        except (ValueError, LookupError, TypeError):
            raise ConnectionError(f"{self.url} answered with status {status}, and not as an Istmo portal.") from None
        if status in (400, 413):
            raise BadInput(problems or [Problem(message, _told(""))])
        if status >= 500:
            raise ConnectionError(f"{self.url} answered with status {status}: {message.en}")
        raise Refused(message)


def problem_of(told: Mapping[str, Any]) -> Problem:
    """A problem as the API tells it, in the one language that was asked for."""
    return Problem(_told(told["cause"]), _told(told["remedy"]), told["file"], told["row"], told["column"])


def _told(text: str) -> Text:
    return Text(text, text)


def _query(parameters: Mapping[str, Any]) -> str:
    """A list repeats its parameter, for the portal to take or to refuse."""
    lists = {name: value if _is_list(value) else [value] for name, value in parameters.items() if value is not None}
    return urlencode([(name, cell(value)) for name, values in lists.items() for value in values])


def _is_list(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)
