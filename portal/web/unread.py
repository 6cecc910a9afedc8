"""Tells whoever uploads a file what in it was not read, and takes their word on the order of its dates."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from rest_framework import serializers

from portal.problems import Problem, refuse_if_any
from portal.tables.read_log import DAY_FIRST, MONTH_FIRST, current, expecting_dates, recording
from portal.text import Text
from portal.web.errors import shown
from portal.web.language import language, say

_SHOWN = 5
_MORE = Text("And {count} more were not read.", "Y {count} más no se leyeron.")
_STRAY = Text("The route takes no file under this name.", "La ruta no recibe un archivo con este nombre.")
_TAKES = Text("It takes: {names}.", "Recibe: {names}.")
_SEVERAL = Text("Several files were sent under this name.", "Se enviaron varios archivos con este nombre.")
_ONE = Text("Send one.", "Envíe uno solo.")


class UnreadMiddleware:
    """Adds what was not read to an accepted upload's answer: as `unread` in the API, or as warnings on a page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.content_type != "multipart/form-data":
            return self.get_response(request)

        def order() -> str:
            """Asked only while a file is being read, when the body has been parsed."""
            given = request.POST.get("date_order", "")
            return given if given in (DAY_FIRST, MONTH_FIRST) else ""

        with recording(alone=True) as reading, expecting_dates(order):
            response = self.get_response(request)
        if reading.unread and response.status_code < 400:
            if response.get("Content-Type") == "application/json":
                _add_to_answer(response, reading.unread)
            else:
                _warn(request, reading.unread)
        return response

    def process_template_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """A page that answers an upload itself, with no redirection, shows the warnings and leaves none for later."""
        reading = current() if request.content_type == "multipart/form-data" else None
        if reading is not None and isinstance(response, TemplateResponse):
            _warn(request, reading.unread)
            reading.unread.clear()
        return response


def _add_to_answer(response: HttpResponse, unread: Sequence[Problem]) -> None:
    if isinstance(answer := json.loads(response.content or "{}"), dict):
        answer["unread"] = [*answer.get("unread", ()), *map(shown, unread)]
        response.content = json.dumps(answer, ensure_ascii=False).encode()


def _warn(request: HttpRequest, unread: Sequence[Problem]) -> None:
    for problem in unread[:_SHOWN]:
        messages.warning(request, problem.describe(language()))
    if rest := unread[_SHOWN:]:
        names = ", ".join(problem.column or say(problem.cause) for problem in rest[:40])
        messages.warning(request, f"{say(_MORE.format(count=len(rest)))} {names}")


def refuse_stray_files(files: Any, fields: Mapping[str, Any]) -> None:
    """Refuse a file sent under a name that the route does not have, or after another: it would be dropped."""
    names = [
        name for name, field in fields.items() if isinstance(getattr(field, "child", field), serializers.FileField)
    ]
    problems = []
    for name, sent in files.lists():
        if name not in fields:
            problems.append(Problem(_STRAY, _TAKES.format(names=", ".join(names) or "–"), sent[0].name, None, name))
        elif len(sent) > 1 and isinstance(fields[name], serializers.FileField):
            problems.append(Problem(_SEVERAL, _ONE, sent[0].name, None, name))
    refuse_if_any(problems)


def ask_date_order(form: forms.BaseForm, problems: Sequence[Problem]) -> None:
    """Add to a form the question «day or month first?», if its file was refused for that doubt."""
    from portal.tables.date_order import DATE_ORDER, SAY_WHICH

    if any(problem.remedy == SAY_WHICH for problem in problems) and DATE_ORDER.name not in form.fields:
        answers = [(code, say(Text(en, es))) for code, (es, en) in DATE_ORDER.choices.items()]
        form.fields[DATE_ORDER.name] = forms.ChoiceField(
            label=say(DATE_ORDER.label), choices=answers, widget=forms.RadioSelect
        )
