"""The pages for reading disturbances, and for EOR's part in them."""

from typing import Any

import django_filters
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.autosave.pages import Autosaved
from portal.disturbances import forms, steps
from portal.disturbances.calc import report_tables
from portal.disturbances.calc.chronology import chronology
from portal.disturbances.calc.content import ITEMS
from portal.disturbances.calc.sections import NOTICE
from portal.disturbances.calc.sheets import EVENTS
from portal.disturbances.calc.times import shown
from portal.disturbances.editions import Edition
from portal.disturbances.models import EDITABLE, Disturbance, State
from portal.filings.pages import MatterPage, MatterTable, OfMatter, SubjectColumn
from portal.filings.views import PARTIES
from portal.web.columns import SearchFilter
from portal.web.language import language
from portal.web.pages import Download, Link, ListPage, Page


class DisturbanceTable(MatterTable):
    title = SubjectColumn()

    class Meta:
        model = Disturbance
        fields = ("code", "title", "began_at", "area", "state")


class DisturbanceFilter(django_filters.FilterSet):
    search = SearchFilter("code", "title")

    class Meta:
        model = Disturbance
        fields = ("search", "area", "state")


class DisturbanceList(ListPage):
    roles = PARTIES
    title = _("Disturbances")
    lede = _("First notices and final reports on faults that affect the regional system.")
    empty = _("No disturbance has been reported.")
    model = Disturbance
    table_class = DisturbanceTable
    filterset_class = DisturbanceFilter

    def actions(self) -> list[Link]:
        label = {"osom": _("Report a disturbance"), "eor": _("Ask for a report")}.get(self.user.role)
        return [Link(label, reverse("disturbances:new"), True)] if label else []


class NewDisturbance(Autosaved):
    step = steps.OPEN

    def get_form_class(self) -> Any:
        return forms.ReferencesForm if self.user.area else forms.RequestForm


class OfDisturbance(OfMatter):
    model = Disturbance


class Tabbed(OfDisturbance):
    roles = PARTIES
    tab = ""

    @property
    def title(self) -> str:
        return self.matter.title

    @property
    def lede(self) -> str:
        return f"{self.matter.code} · {self.matter.get_area_display()} · {self.matter.began:%d/%m/%Y %H:%M}"

    def back(self) -> Link:
        return Link(_("Disturbances"), reverse("disturbances:list"))

    def tabs(self) -> list[tuple[str, Any, str]]:
        tabs = [("", _("Overview"), self.matter.get_absolute_url())]
        latest = self.matter.reports.values_list("version", flat=True).last()
        if drafts := self.matter.may_draft(self.user):
            tabs += [("edit", _("Sections"), self.address("edit"))] if self.is_own else []
            tabs.append(("sheets", _("Sheets"), self.address("sheet", EVENTS.name)))
        if drafts or latest:
            tabs.append(("chronology", _("Chronology"), self.address("chronology")))
            tabs.append(("report", _("Report"), self.address("draft") if drafts else self.address("report", latest)))
        return tabs


class DisturbancePage(Tabbed, MatterPage):
    template_name = "disturbances/disturbance.html"
    stages = (
        (_("First notice"), (State.DRAFT,)),
        (_("Final report"), EDITABLE[1:]),
        (_("EOR's review"), (State.FINAL,)),
        (_("Published"), ()),
    )
    finished = (State.PUBLISHED,)

    def actions(self) -> list[Link]:
        state, is_eor, links = self.matter.state, self.user.role == "eor", []
        if state in EDITABLE and (self.is_own or is_eor):
            links.append(Link(_("Invite another OS/OM"), self.address("invite")))
        if state in (*EDITABLE[1:], State.FINAL) and (self.is_own or is_eor):
            links.append(Link(_("Make an observation") if is_eor else _("Send a note"), self.address("note")))
        if state in EDITABLE and self.is_own:
            label = _("Send the first notice") if self.matter.next_kind == NOTICE else _("Send the final report")
            links.append(Link(label, self.address("send"), True))
        if state == State.FINAL and is_eor:
            links.append(Link(_("Return for correction"), self.address("return")))
            links.append(Link(_("Publish"), self.address("publish"), True))
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        edition = Edition.latest(self.matter, self.user)
        found = edition.content.unsupplied if edition else []
        may_discard = self.user.role == "eor" or (self.is_own and not self.matter.requested_by_eor)
        return super().get_context_data(
            edition=edition,
            gaps=[ITEMS[item] for item in edition.content.gaps(edition.kind)] if edition and not edition.report else [],
            cut_kw=sum(row.cut_kw for row in found),
            energy_kwh=sum(row.energy_kwh for row in found),
            energy=report_tables.energy_table(edition.content, language()) if edition and found else None,
            may_discard=may_discard and self.matter.state == State.DRAFT,
            attach_url=self.address("attach"),
        )


class ChronologyPage(Tabbed, Page):
    tab = "chronology"
    template_name = "disturbances/chronology.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        edition = Edition.latest(self.matter, self.user)
        entries = chronology(edition.content, edition.notice) if edition else []
        began = edition.content.began if edition else self.matter.began
        events = [
            entry._asdict()
            | {
                "time": shown(entry.at, began),
                "elapsed": f"+{(entry.at - entries[0].at).total_seconds():,.3f} s",
                "mark_name": report_tables.MARKS.get(entry.mark),
                "earlier": report_tables.earlier_values(entry, began, language()),
            }
            for entry in entries
        ]
        return super().get_context_data(edition=edition, events=events)


class ReportPage(Tabbed, Page):
    tab = "report"
    template_name = "disturbances/report.html"

    def actions(self) -> list[Link]:
        route, version = ("report-file", [self.kwargs["version"]]) if "version" in self.kwargs else ("draft-file", [])
        return [Link(label, self.address(route, *version, form)) for label, form in (("Word", "docx"), ("PDF", "pdf"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(document=Edition.of(self.matter, self.user, kwargs.get("version")).document())


class ReportFile(OfDisturbance, Download):
    roles = PARTIES

    def get(self, request: HttpRequest, pk: int, extension: str, version: int | None = None) -> HttpResponse:
        return Edition.of(self.matter, self.user, version).download(extension)
