"""Log lines: each carries the ids of its request and its job, is JSON or plain text, and has no secret."""

import json
import logging
import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_trace = ContextVar("trace", default="-")
_AN_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_HIDDEN = "[hidden]"
_SHORTEST_SECRET = 8
"""A shorter one may be an ordinary word, which hiding everywhere would give away."""
_BEFORE_A_SECRET = re.compile(
    r"""(?ix)
    (://[^\s/:@]{0,200}:) [^\s/]{1,500} (?=@)
    | (\b(?:bearer|token)\ ) [\w.~+/=-]{20,}
    | ((?:password\d?|secret|secret_key|token|sessionid)=) [^\s&;'"]+
    """
)


def request_id_from(offered: str = "") -> str:
    """The id that a caller or a proxy offered, if it is safe in a log line and a header. Otherwise a new one."""
    return offered if _AN_ID.fullmatch(offered) else uuid.uuid4().hex[:12]


@contextmanager
def traced(label: str) -> Iterator[None]:
    """Put a label such as `request=1365226def13 job=41` on the lines that are logged meanwhile."""
    token = _trace.set(label)
    try:
        yield
    finally:
        _trace.reset(token)


def current_request_id() -> str:
    """The id of the request in hand, or of the one that led to the job in hand. With neither, a new one."""
    return request_id_from(_ids(_trace.get()).get("request", ""))


def _ids(label: str) -> dict[str, str]:
    return dict(re.findall(r"(\w+)=(\S+)", label))


def without_secrets(text: str, secrets: Iterable[str] = ()) -> str:
    """The text with these secrets hidden, and whatever has the form of a token or of a password in an address."""
    for secret in secrets:
        if len(secret) >= _SHORTEST_SECRET:
            text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", _HIDDEN, text)
    return _BEFORE_A_SECRET.sub(lambda found: (found[1] or found[2] or found[3]) + _HIDDEN, text)


class TraceFilter(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        # Django logs a failed response after the middleware has returned, and attaches the request.
        record.trace = getattr(getattr(record, "request", None), "trace", None) or _trace.get()
        return True


class TextLines(logging.Formatter):
    """Lines for a person at a terminal."""

    def __init__(self, secrets: Iterable[str] = ()) -> None:
        super().__init__("{asctime} {levelname} {name} [{trace}] {message}", style="{")
        self.secrets = list(secrets)

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record), self.secrets)


class JsonLines(TextLines):
    """One JSON object a line, a traceback included. `extra={"fields": {...}}` adds fields to it."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            **_ids(getattr(record, "trace", "")),
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps({k: without_secrets(v, self.secrets) if isinstance(v, str) else v for k, v in line.items()})
