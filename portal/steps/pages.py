"""The page of a step: a form, or a button on another page."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpRequest
from django.urls import URLPattern, path, reverse

from portal.steps.attachments import AttachmentsField
from portal.steps.columns import names_of
from portal.steps.frames import choices
from portal.tables.schema import Column, Schema
from portal.web.display import MISSING
from portal.web.language import say, say_later
from portal.web.pages import Action, FormPage, Guarded, Link
from portal.web.schemas import form_field

if TYPE_CHECKING:
    from portal.steps.step import Step, Taken


class OfStep(Guarded):
    """A view that takes its roles, its words and its form from the `step` that it names.

    A view that names `roles` itself is read by those, and written only by the step's.
    """

    step: Any = None
    home: Any = None
    """The label and route that a step with no target and no `back` goes back to."""
    done: Any

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if step := vars(cls).get("step"):
            words: dict[str, Any] = {"title": step.title, "lede": step.lede, "done": step.done}
            words["submit"] = step.title if step.submit is None else step.submit
            fixed = {name: text for name, text in words.items() if text is not None and not callable(text)}
            given: dict[str, Any] = {name: say_later(text) for name, text in fixed.items()}
            given["write_roles" if "roles" in vars(cls) else "roles"] = step.roles
            for name, value in (given | {"form_class": step.form}).items():
                if name not in vars(cls):
                    setattr(cls, name, value)

    @cached_property
    def targets(self) -> list[Any]:
        return self.step.targets(self.user, **self.kwargs) if self.step else []

    def back(self) -> Link | None:
        if self.step and self.step.back:
            return self.step.back(*self.targets)
        if self.targets and hasattr(self.targets[0], "get_absolute_url"):
            return Link(str(self.targets[0]), self.targets[0].get_absolute_url())
        return self.home and Link(self.home[0], reverse(self.home[1]))

    def take(self, values: Mapping[str, Any]) -> str:
        """Take the step, and return the address to go to."""
        taken = self.step.taken(self, self.targets, values)
        if callable(self.step.done):
            self.done = self.step.done(taken)
        if address := (self.step.then or _page_of_result)(taken):
            return address
        # The step's own way back: that of a page with tabs leads further out.
        back = OfStep.back(self)
        return back.url if back else self.request.path


def _page_of_result(taken: "Taken") -> str | None:
    return taken.result.get_absolute_url() if hasattr(taken.result, "get_absolute_url") else None


def go_back(taken: "Taken") -> None:
    """A step's `then` that returns the user to the page it came from, and not to the result's own."""


def to_page(label: Any, route: str) -> Callable[..., Link]:
    """A step's `back` that is the same page for every target."""
    return lambda *targets: Link(label, reverse(route))


class StepButton(OfStep, Action):
    def perform(self) -> str:
        return self.take({})


class StepPage(OfStep, FormPage):
    """A step's form. Subclass it for a page that shows more, or whose form depends on the user."""

    template_name = "operations/step.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.targets  # noqa: B018 (a target that is missing or forbidden is answered before any form is made)
        return super().dispatch(request, *args, **kwargs)

    def blanks(self) -> list[tuple[Schema, str]]:
        """Each table to upload, with the address of its workbook to fill in."""
        app, tables = getattr(self.request.resolver_match, "namespace", ""), self.step.all_tables if self.step else ()
        return [(table, reverse(f"{app}:blank", args=[table.name, "xlsx"])) for table in tables]

    def get_initial(self) -> dict[str, Any]:
        return dict(self.step.initial(*self.targets)) if self.step and self.step.initial else {}

    def get_form_class(self) -> Any:
        if self.form_class:
            return self.form_class
        fields: dict[str, Any] = {column.field: _field(column) for column in self.step.fields}
        for name, labels in (self.step.options(self.user, *self.targets) if self.step.options else {}).items():
            fields[name] = forms.ChoiceField(label=fields[name].label, choices=[("", MISSING), *labels.items()])
        for table in self.step.all_tables:
            required = table in self.step.tables
            fields[table.name] = forms.FileField(label=say(table.title), required=required, allow_empty_file=True)
        return type(
            "StepForm", (forms.Form,), fields | ({"attachments": AttachmentsField()} if self.step.attachments else {})
        )

    def values(self, form: Any) -> Mapping[str, Any]:
        """The service's arguments, from a valid form."""
        return form.cleaned_data

    def perform(self, form: Any) -> str:
        return self.take(self.values(form))


def _field(column: Column) -> Any:
    field: Any = form_field(column)
    if names := names_of(column):
        field.choices = [("", MISSING), *choices(names)]
    return field


def step_pages(steps: Sequence["Step | type[OfStep]"], home: tuple[Any, str] | None = None) -> list[URLPattern]:
    """The pages of some steps, for an app's `urlpatterns`. Give each step, or the view that was written for it.

    The app must also have a route named `blank` if any step takes tables.
    """
    views: list[Any] = [step if isinstance(step, type) else step.page for step in steps]
    return [path(view.step.address, view.as_view(home=home), name=view.step.name) for view in views]
