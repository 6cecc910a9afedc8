"""The pages on which a report is written."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from portal.autosave.pages import Autosaved
from portal.disturbances import forms, steps
from portal.disturbances.calc import report_tables
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.models import SheetRow
from portal.disturbances.steps import sheet_named
from portal.disturbances.views import OfDisturbance, Tabbed
from portal.steps.pages import StepPage
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import OSOM
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download, Link


class EditPage(Tabbed, Autosaved):
    step, tab = steps.EDIT, "edit"
    template_name = "disturbances/edit.html"

    def get_form(self, form_class: Any = None) -> forms.DraftForm:
        if not self.is_own or (self.request.method == "GET" and not self.matter.may_draft(self.user)):
            raise Http404
        return forms.DraftForm(self.matter, **self.get_form_kwargs())

    def values(self, form: Any) -> dict[str, Any]:
        return form.changes()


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
        return steps.to_sheet(self.matter, self.schema)


class SheetPage(Tabbed, OfSheet, Autosaved):
    """One table of a report, such as its events, with every area's rows and a form to type another."""

    step, tab = steps.ADD_ROW, "sheets"
    template_name = "disturbances/sheet.html"

    def get_form_class(self) -> Any:
        return forms.row_form(self.schema)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = list(self.rows())
        table = report_tables.sheet_table(
            self.schema.name, [row.as_row() for row in rows], self.matter.began, language()
        )
        headings, *lines = (cells for cells, _mark in table.lines)
        return super().get_context_data(
            sheets=SHEETS, headings=headings, rows=list(zip(rows, lines, strict=True)), **kwargs
        )


class RowPage(OfSheet, Autosaved):
    step = steps.CHANGE_ROW

    @cached_property
    def row(self) -> SheetRow:
        return get_object_or_404(self.rows(), pk=self.kwargs["row"], area=self.user.area)

    def get_form(self, form_class: Any = None) -> Any:
        return forms.row_form(self.schema)(**self.get_form_kwargs() | {"initial": self.row.cells})


class SheetFile(OfSheet, Download):
    """One table of a report as a file to fill in. It starts with the user's own rows."""

    def get(self, request: HttpRequest, pk: int, name: str, extension: Any) -> HttpResponse:
        frame = self.schema.frame(row.cells for row in self.rows().filter(area=self.user.area))
        return attachment(template(self.schema, language(), frame, extension), f"{self.matter.code}-{name}.{extension}")


class InvitePage(StepPage):
    step = steps.INVITE

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        authors, field = self.targets[0].authors, form.fields["areas"]
        field.choices = [(area, name) for area, name in field.choices if area not in authors]
        return form


class SendPage(StepPage):
    step = steps.SEND

    def get_form(self, form_class: Any = None) -> forms.SendForm:
        return forms.SendForm(self.targets[0], **self.get_form_kwargs())
