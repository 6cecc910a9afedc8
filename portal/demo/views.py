"""Shows how far the demo's history has been filled in."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from portal.demo.span import HistoryState
from portal.web.access import ANYONE, allow

TEMPLATE = "demo/history.html"


def progress_context() -> dict[str, Any]:
    return {"history": HistoryState.read() if settings.DEMO else None}


@allow(ANYONE)
def progress(request: HttpRequest) -> HttpResponse:
    """What the bar polls. At the end it says so, and leaves the page as it is: a form may be half filled in."""
    return render(request, TEMPLATE, progress_context() | {"polled": True})
