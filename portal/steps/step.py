"""One thing that a user does to the market's data, declared once: its page and its API route both follow from it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from inspect import isclass
from typing import Any, NamedTuple, Self

from django.core.files.uploadedfile import UploadedFile
from django.shortcuts import get_object_or_404

from portal.accounts.models import User
from portal.problems import Problem, refuse_if_any
from portal.steps.pages import StepButton, StepPage
from portal.steps.routes import Api, route_of
from portal.tables import bounds
from portal.tables.schema import Column, Schema
from portal.text import Text
from portal.web.access import Roles
from portal.web.pages import Link

File = tuple[str, bytes]
"""An uploaded file's name and content."""

_UNUSABLE = Text("The value is out of range.", "El valor está fuera de rango.")
_CORRECT = Text("Correct it.", "Corríjalo.")


class Taken(NamedTuple):
    """A step that has just been taken, for the functions that say what the user sees next."""

    result: Any
    """What the service returned."""
    targets: Sequence[Any]
    values: Mapping[str, Any]
    view: Any


@dataclass(frozen=True)
class Step:
    """Who may do something, to what, with which fields, and the service that does it."""

    name: str
    address: str
    """Of its page. Empty if only the API offers it."""
    roles: Roles
    title: Any
    lede: Any
    """Each is a `Text`, a lazy message or None."""
    perform: Callable[..., Any]
    """The service. It is called with the targets, and then `user` and each field by name."""
    fields: Sequence[Column] = ()
    """With `tables` and `attachments`, they make both the form and the API's body."""
    target: Any = None
    """What it is done to: the model of the address's `pk`, or a function from the user and the address to a list.

    With neither, the targets are the address's own values, such as a day.
    """
    tables: Sequence[Schema] = ()
    """Files that must be uploaded. Each is passed as a `File`."""
    optional_tables: Sequence[Schema] = ()
    attachments: bool = False
    initial: Callable[..., dict[str, Any]] | None = None
    """The form's first values, from the targets."""
    options: Callable[..., Mapping[str, Mapping[str, str]]] | None = None
    """From the user and the target: the fields that the form shows as lists, each with its values and their labels."""
    form: Any = None
    """A Django form, where columns cannot say it. Its field `file` is passed as `content` and `name`."""
    read_limit: int = -1
    """How many bytes of that file are read. By default, all."""
    is_button: bool = False
    submit: Any = None
    """The label of the form's button. By default, the title."""
    done: Any = None
    """The message after success, or a function from `Taken` to it."""
    back: Callable[..., Link | None] | None = None
    """From the targets, the page that the step belongs to. By default, the target's own."""
    then: Callable[[Taken], str | None] | None = None
    """Where success leads. By default, to the page of the service's result; with no address, `back`."""
    api: Api | None = None

    @classmethod
    def button(cls, name: str, address: str, roles: Roles, perform: Callable[..., Any], **options: Any) -> Self:
        """A step with no page of its own, which `{% button %}` takes from another page."""
        return cls(name, address, roles, None, None, perform, is_button=True, **options)

    @cached_property
    def page(self) -> Any:
        """The view class of its form or its button."""
        return type(self.name.title().replace("-", ""), (StepButton if self.is_button else StepPage,), {"step": self})

    @cached_property
    def route(self) -> Any:
        """The view class of its own address in the API."""
        return route_of(self)

    @property
    def all_tables(self) -> list[Schema]:
        return [*self.tables, *self.optional_tables]

    def targets(self, user: User, pk: int | None = None, **address: Any) -> list[Any]:
        """What the address names. A row that the user may not see is a 404."""
        if self.target is None:
            return list(address.values())
        if isclass(self.target):
            model: Any = self.target
            rows = model.objects.visible_to(user)
            return [] if pk is None else [get_object_or_404(rows, pk=pk)]
        return self.target(user, **address, **({} if pk is None else {"pk": pk}))

    def take(self, targets: Sequence[Any], user: User, given: Mapping[str, Any]) -> Any:
        """Call the service with what a form or a request's body gave."""
        values = self._by_column(given) if self.fields or self.all_tables or self.attachments else dict(given)
        if isinstance(file := values.get("file"), UploadedFile):
            values |= {"content": values.pop("file").read(self.read_limit), "name": file.name}
        return self.perform(*targets, user=user, **values)

    def taken(self, view: Any, targets: Sequence[Any], given: Mapping[str, Any]) -> Taken:
        """Take it for the user of a page or a route."""
        return Taken(self.take(targets, view.user, given), targets, given, view)

    def _by_column(self, given: Mapping[str, Any]) -> dict[str, Any]:
        values = {c.field: c.blank if given.get(c.field) is None else given[c.field] for c in self.fields}
        refuse_if_any(Problem(_UNUSABLE, _CORRECT, column=name) for name, value in values.items() if _absurd(value))
        for schema in self.all_tables:
            file = given.get(schema.name)
            values[schema.name] = None if file is None else (file.name, file.read(bounds.FILE_BYTES + 1))
        if self.attachments:
            values["attachments"] = given["attachments"]
        return values


def _absurd(value: Any) -> bool:
    if isinstance(value, date):
        return not 1990 <= value.year < 2200
    return isinstance(value, float) and not math.isfinite(value)
