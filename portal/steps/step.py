"""One thing that a user does, declared once: its form page and its API route both follow from it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.accounts.models import User
from portal.filings.attachments import uploads
from portal.filings.forms import AttachmentsField
from portal.problems import Problem, refuse_if_any
from portal.steps.columns import names_of
from portal.steps.frames import choices
from portal.tables import bounds
from portal.tables.schema import Column, Schema
from portal.text import Text
from portal.web.access import Roles
from portal.web.display import MISSING
from portal.web.language import say, say_later
from portal.web.pages import FormPage, Link
from portal.web.rest import Route
from portal.web.schemas import form_field, serializer_for

File = tuple[str, bytes]
"""An uploaded file's name and content."""

_UNUSABLE = Text("The value is out of range.", "El valor está fuera de rango.")
_CORRECT = Text("Correct it.", "Corríjalo.")


@dataclass(frozen=True)
class Step:
    name: str
    address: str
    roles: Roles
    title: Text
    lede: Text
    perform: Callable[..., Any]
    """Called with the target if there is one, `user`, and each field, table and `attachments` by name.

    What it returns has the page to go to, and is the API's answer.
    """
    fields: Sequence[Column] = ()
    target: Any = None
    """The model of the address's `pk`."""
    tables: Sequence[Schema] = ()
    """Files that must be uploaded. Each is passed as a `File`."""
    optional_tables: Sequence[Schema] = ()
    attachments: bool = False
    initial: Callable[..., dict[str, Any]] | None = None
    """The form's first values, from the target if there is one."""
    options: Callable[..., Mapping[str, Mapping[str, str]]] | None = None
    """From the user and the target: the fields that the form shows as lists, each with its values and their labels."""

    @property
    def all_tables(self) -> list[Schema]:
        return [*self.tables, *self.optional_tables]

    def targets(self, user: User, pk: int | None) -> list[Any]:
        return [get_object_or_404(self.target.objects.visible_to(user), pk=pk)] if self.target else []

    def take(self, targets: Sequence[Any], user: User, given: Mapping[str, Any]) -> Any:
        values = {c.field: c.blank if given.get(c.field) is None else given[c.field] for c in self.fields}
        refuse_if_any(Problem(_UNUSABLE, _CORRECT, column=name) for name, value in values.items() if _absurd(value))
        for schema in self.all_tables:
            file = given.get(schema.name)
            values[schema.name] = None if file is None else (file.name, file.read(bounds.FILE_BYTES + 1))
        if self.attachments:
            values["attachments"] = given["attachments"]
        return self.perform(*targets, user=user, **values)


def _absurd(value: Any) -> bool:
    if isinstance(value, date):
        return not 1990 <= value.year < 2200
    return isinstance(value, float) and not math.isfinite(value)


class StepPage(FormPage):
    template_name = "operations/step.html"
    step: Any = None
    home: Any = None
    """The label and route that a step with no target goes back to."""

    @cached_property
    def targets(self) -> list[Any]:
        return self.step.targets(self.user, self.kwargs.get("pk"))

    def back(self) -> Link:
        if self.targets:
            return Link(str(self.targets[0]), self.targets[0].get_absolute_url())
        return Link(self.home[0], reverse(self.home[1]))

    def blanks(self) -> list[tuple[Schema, str]]:
        route = f"{self.home[1].partition(':')[0]}:blank"
        return [(table, reverse(route, args=[table.name, "xlsx"])) for table in self.step.all_tables]

    def get_initial(self) -> dict[str, Any]:
        targets = self.targets
        return self.step.initial(*targets) if self.step.initial else {}

    def get_form_class(self) -> Any:
        fields: dict[str, Any] = {column.field: _field(column) for column in self.step.fields}
        for name, labels in (self.step.options(self.user, *self.targets) if self.step.options else {}).items():
            fields[name] = forms.ChoiceField(label=fields[name].label, choices=[("", MISSING), *labels.items()])
        for table in self.step.all_tables:
            required = table in self.step.tables
            fields[table.name] = forms.FileField(label=say(table.title), required=required, allow_empty_file=True)
        return type(
            "StepForm", (forms.Form,), fields | ({"attachments": AttachmentsField()} if self.step.attachments else {})
        )

    def perform(self, form: Any) -> str:
        return self.step.take(self.targets, self.user, form.cleaned_data).get_absolute_url()


def _field(column: Column) -> Any:
    field: Any = form_field(column)
    if names := names_of(column):
        field.choices = [("", MISSING), *choices(names)]
    return field


def step_pages(steps: Sequence[Step], home: tuple[Any, str]) -> list[URLPattern]:
    """The app must also have a route named `blank` if any step takes tables."""

    def view(step: Step) -> Any:
        words = {"title": say_later(step.title), "lede": say_later(step.lede), "submit": say_later(step.title)}
        return StepPage.as_view(step=step, roles=step.roles, home=home, **words)

    return [path(step.address, view(step), name=step.name) for step in steps]


def step_route(app: str, step: Step, answer: type[serializers.Serializer]) -> URLPattern:
    name = f"{app}-{step.name}"
    title = name.title().replace("-", "")
    files: dict[str, Any] = {
        table.name: serializers.FileField(required=table in step.tables, allow_empty_file=True)
        for table in step.all_tables
    }
    if step.attachments:
        files["attachments"] = serializers.ListField(child=serializers.FileField(allow_empty_file=True), default=list)
    body = serializer_for(Schema(name, step.title, tuple(step.fields)), f"{title}Step", **files)

    @extend_schema(
        operation_id=name.replace("-", "_"), request=body if step.fields or files else None, responses={201: answer}
    )
    def post(self: Route, request: Any, pk: int | None = None) -> Response:
        targets, given = step.targets(self.user, pk), self.validated(body)
        done = step.take(targets, self.user, {**given, "attachments": uploads(given.get("attachments", ()))})
        return Response(answer(done, context=self.get_serializer_context()).data, 201)

    members = {"__doc__": f"{step.title.en}. {step.lede.en}", "roles": step.roles, "post": post}
    view: Any = type(title, (Route,), members)
    return path(step.address, view.as_view(), name=name)
