"""Bases for pages: a plain page, a filtered list, a form, and a button that does one thing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views import generic
from django_filters.filterset import filterset_factory
from django_filters.views import FilterView
from django_tables2 import SingleTableMixin

from portal.problems import BadInput, Problem, Refused, RunFailed
from portal.web.access import NOBODY, AuthUser, Roles
from portal.web.language import language, say
from portal.web.unread import ask_date_order


class Link(NamedTuple):
    label: Any
    url: str
    primary: bool = False


class Guarded:
    """Names who may open a view, and what the layout shows above its content.

    Each attribute may be a property instead. Templates reach all of the view as `view`.
    """

    request: HttpRequest
    kwargs: dict[str, Any]
    roles: Roles = NOBODY
    write_roles: Roles | None = None
    title: Any = ""
    lede: Any = ""

    @property
    def user(self) -> AuthUser:
        return cast(AuthUser, self.request.user)

    def back(self) -> Link | None:
        """The page that this one belongs to."""
        return None

    def actions(self) -> Sequence[Link]:
        """Links shown as buttons beside the title."""
        return ()


class Page(Guarded, generic.TemplateView):
    pass


class Download(Guarded, generic.View):
    """A file to download. Define `get`, and return an `attachment`."""


class ListPage(Guarded, SingleTableMixin, FilterView):
    """A table of the rows that the user may see, with filters. Name `model`, `table_class` and `filterset_class`."""

    template_name = "web/list.html"
    filterset_fields: Any = ()
    paginate_by = None
    table_pagination = {"per_page": 50}
    empty: Any = ""
    """What an empty list says."""

    def get_queryset(self) -> Any:
        return super().get_queryset().visible_to(self.request.user)

    def get_filterset_class(self) -> Any:
        return self.filterset_class or filterset_factory(self.get_queryset().model, fields=self.filterset_fields)

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"empty_text": self.empty or None}


class FormPage(Guarded, generic.FormView):
    """A form that calls a service, and shows above itself what the service turns down.

    Name `form_class` and define `perform`. A form that changes the market's data is a step (`portal.steps`).
    """

    template_name = "web/form.html"
    submit: Any = ""
    done: Any = ""
    """The message shown after success."""

    def perform(self, form: Any) -> str:
        """Make the one service call, and return the address to go to."""
        raise NotImplementedError

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            address = self.perform(form)
        except BadInput as error:
            ask_date_order(form, error.problems)
            problems = [_by_its_label(problem, form) for problem in error.problems]
            return self.render_to_response(self.get_context_data(form=form, problems=problems))
        except Refused as error:
            form.add_error(None, say(error.reason))
            return self.form_invalid(form)
        except RunFailed as error:
            form.add_error(None, [say(reason) for reason in error.reasons])
            return self.form_invalid(form)
        if self.done:
            messages.success(self.request, self.done)
        return redirect(address)


def _by_its_label(problem: Problem, form: Any) -> Problem:
    """A problem in what was typed names the form's field, and not the column that a file would have."""
    fields, column = getattr(form, "fields", {}), problem.column
    names = (column, column.removesuffix("mw") + "kw", column.removesuffix("_usd") + "_cents")
    labels = [form[name].label for name in names if name in fields]
    return replace(problem, column=str(labels[0])) if labels and not problem.file else problem


class Action(Guarded, generic.View):
    """A button that calls a service: a POST with no fields, made by `{% button %}`. Define `perform` and `back`."""

    done: Any = ""

    def perform(self) -> str | None:
        """Make the one service call. Return an address, or nothing to go back."""
        raise NotImplementedError

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        address = None
        try:
            address = self.perform()
        except Refused as error:
            messages.error(request, say(error.reason))
        except BadInput as error:
            for problem in error.problems[:5]:
                messages.error(request, problem.describe(language()))
        else:
            if self.done:
                messages.success(request, self.done)
        back = self.back()
        return redirect(address or (back.url if back else "web:desk"))
