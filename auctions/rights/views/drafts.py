"""EOR drafts a call, gives it its inputs, announces it, and moves its close."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.rights import calls, forms, sources
from auctions.rights.views.base import OfCall, Tab
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import EOR
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Action, Download, FormPage, Link


def upload_schema(name: str) -> Schema:
    if name not in sources.UPLOADS:
        raise Http404
    return sources.UPLOADS[name]


class NewCall(FormPage):
    roles = EOR
    title = _("New call")
    lede = _("It stays a draft, which only EOR sees, until you announce it.")
    submit = _("Save the draft")
    form_class = forms.CallForm

    def back(self) -> Link:
        return Link(_("Auctions"), reverse("calls:list"))

    def perform(self, form: Any) -> str:
        terms = form.cleaned_data | {"first_month": date.fromisoformat(form.cleaned_data["first_month"])}
        return reverse("calls:inputs", args=[calls.create(self.user, **terms).code])


class CallFormPage(OfCall, FormPage):
    roles = EOR

    def get_initial(self) -> dict[str, Any]:
        return vars(self.call).copy()


class EditCall(CallFormPage):
    title = _("Change the terms")
    form_class = forms.TermsForm

    def perform(self, form: Any) -> str:
        calls.change(self.call, self.user, **form.cleaned_data)
        return self.url("call")


class MoveClose(CallFormPage):
    title = _("Move the close")
    lede = _("Every agent is told.")
    form_class = forms.CloseForm

    def perform(self, form: Any) -> str:
        calls.move_close(self.call, form.cleaned_data["closes_at"], self.user)
        return self.url("call")


class Cancel(CallFormPage):
    title = submit = _("Call off the auction")
    lede = _("Its bids stay sealed, and the reason is public. This cannot be undone.")
    form_class = forms.CancelForm

    def perform(self, form: Any) -> str:
        calls.cancel(self.call, form.cleaned_data["reason"], self.user)
        return self.url("call")


class Inputs(Tab, FormPage):
    roles = EOR
    tab = "inputs"
    template_name = "calls/inputs.html"
    form_class = forms.InputForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        given = [
            (schema, self.call.given(schema)["month"]) for schema in sources.UPLOADS.values() if schema in sources.KEPT
        ]
        rows = [
            {
                "schema": schema,
                "count": len(months),
                "first": min(months, default=None),
                "last": max(months, default=None),
            }
            for schema, months in given
        ]
        return super().get_context_data(call=self.call, given=rows, uploads=sources.UPLOADS.values(), **kwargs)

    def perform(self, form: Any) -> str:
        file, schema = form.cleaned_data["file"], sources.UPLOADS[form.cleaned_data["table"]]
        job = sources.upload(self.call, schema, file.read(), file.name, self.user)
        return job.get_absolute_url() if job else self.url("inputs")


class InputTemplate(OfCall, Download):
    """Started with the rows that the call has."""

    roles = EOR

    def get(self, request: HttpRequest, table: str, **kwargs: Any) -> HttpResponse:
        schema = upload_schema(table)
        return attachment(template(schema, language(), self.call.given(schema)), f"{self.call.code}-{table}.xlsx")


class CallAction(OfCall, Action):
    roles = EOR


class RemoveInput(CallAction):
    def perform(self) -> str:
        sources.remove(self.call, upload_schema(self.kwargs["table"]), self.user)
        return self.url("inputs")


class UsePublishedDays(CallAction):
    def back(self) -> Link:
        return Link(self.call.code, self.url("inputs"))

    def perform(self) -> str:
        return sources.use_published_days(self.call, self.user).get_absolute_url()


class Announce(CallAction):
    done = _("The call is announced, and open for bids.")

    def perform(self) -> None:
        calls.announce(self.call, self.user)


class Discard(CallAction):
    def back(self) -> Link:
        return Link(_("Auctions"), reverse("calls:list"))

    def perform(self) -> None:
        calls.discard(self.call, self.user)
