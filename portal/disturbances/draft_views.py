"""The pages on which a report is written."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from portal.disturbances import delivery, forms, report_drafts
from portal.disturbances.calc import grids
from portal.disturbances.calc.checks import MAX_BYTES
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.models import SheetRow
from portal.disturbances.views import OfDisturbance, Tabbed
from portal.filings import attachments
from portal.filings.pages import StepButton, StepPage
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import EOR, OSOM
from portal.web.downloads import attachment
from portal.web.forms import UploadForm
from portal.web.language import language, say
from portal.web.pages import Action, Download, FormPage, Link


def sheet_named(name: str) -> Schema:
    if name not in SHEETS:
        raise Http404
    return SHEETS[name]


class EditPage(Tabbed, FormPage):
    roles, tab = OSOM, "edit"
    template_name = "disturbances/edit.html"
    done = _("The draft is saved.")

    def get_form(self, form_class: Any = None) -> forms.DraftForm:
        if not self.is_own or (self.request.method == "GET" and not self.matter.may_draft(self.user)):
            raise Http404
        return forms.DraftForm(self.matter, **self.get_form_kwargs())

    def perform(self, form: Any) -> str:
        report_drafts.save_draft(self.matter, user=self.user, **form.changes())
        return self.matter.get_absolute_url()


class OfSheet(OfDisturbance):
    roles = OSOM

    @cached_property
    def schema(self) -> Schema:
        if not self.matter.may_draft(self.user):
            raise Http404
        return sheet_named(self.kwargs["name"])

    def rows(self) -> Any:
        return self.matter.rows.filter(sheet=self.schema.name)

    def back(self) -> Link:
        return Link(say(self.schema.title), self.address("sheet", self.schema.name))


class SheetPage(Tabbed, OfSheet, FormPage):
    """A sheet's rows from every area, and a form to type another."""

    roles, tab = OSOM, "sheets"
    template_name = "disturbances/sheet.html"
    done = _("The row is saved.")

    def get_form_class(self) -> Any:
        return forms.row_form(self.schema)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = list(self.rows())
        grid = grids.sheet_grid(self.schema.name, [row.as_row() for row in rows], self.matter.began, language())
        headings, *lines = (cells for cells, _mark in grid.lines)
        return super().get_context_data(
            sheets=SHEETS, headings=headings, rows=list(zip(rows, lines, strict=True)), **kwargs
        )

    def perform(self, form: Any) -> str:
        report_drafts.save_row(self.matter, self.schema, form.cleaned_data, self.user)
        return self.request.path


class RowPage(OfSheet, FormPage):
    title = _("Change a row")
    done = _("The row is saved.")

    @cached_property
    def row(self) -> SheetRow:
        return get_object_or_404(self.rows(), pk=self.kwargs["row"], area=self.user.area)

    def get_form(self, form_class: Any = None) -> Any:
        return forms.row_form(self.schema)(**self.get_form_kwargs() | {"initial": self.row.cells})

    def perform(self, form: Any) -> str:
        report_drafts.save_row(self.matter, self.schema, form.cleaned_data, self.user, self.row.pk)
        return self.back().url


class DeleteRow(OfSheet, Action):
    done = _("The row is removed.")

    def perform(self) -> None:
        report_drafts.delete_row(self.matter, self.schema, self.kwargs["row"], self.user)


class UploadPage(OfSheet, FormPage):
    form_class = UploadForm
    title = submit = _("Upload the sheet")
    lede = _("Excel or CSV, as in the template or as annex B prints it. The file replaces your own area's rows.")
    done = _("The sheet is saved.")

    def perform(self, form: Any) -> str:
        file = form.cleaned_data["file"]
        report_drafts.upload_sheet(self.matter, self.schema, file.read(MAX_BYTES + 1), file.name, self.user)
        return self.back().url


class SheetFile(OfSheet, Download):
    """The template, started with the user's own rows."""

    def get(self, request: HttpRequest, pk: int, name: str, extension: Any) -> HttpResponse:
        frame = self.schema.frame(row.cells for row in self.rows().filter(area=self.user.area))
        return attachment(template(self.schema, language(), frame, extension), f"{self.matter.code}-{name}.{extension}")


class AttachPage(OfDisturbance, FormPage):
    roles = OSOM | EOR
    form_class = forms.PartForm
    title = submit = _("Attach files")
    done = _("The files are attached.")

    def perform(self, form: Any) -> str:
        attachments.attach(self.matter.docket, user=self.user, **form.cleaned_data)
        return self.matter.get_absolute_url()


class InvitePage(OfDisturbance, StepPage):
    roles = OSOM | EOR
    form_class, service = forms.InviteForm, report_drafts.invite
    title = _("Invite another OS/OM")
    lede = _("It will see the draft, and add its own rows and files to the one chronology.")
    submit = _("Invite")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        authors, field = self.matter.authors, form.fields["areas"]
        field.choices = [(area, name) for area, name in field.choices if area not in authors]
        return form


class SendPage(OfDisturbance, StepPage):
    roles = OSOM
    service = delivery.send
    title = submit = _("Send to EOR")
    lede = _("What is sent can no longer change. The draft stays, as the start of the next version.")
    done = _("The report is sent.")

    def get_form(self, form_class: Any = None) -> forms.SendForm:
        return forms.SendForm(self.matter, **self.get_form_kwargs())


class Discard(OfDisturbance, StepButton):
    roles = OSOM | EOR
    service = report_drafts.discard
