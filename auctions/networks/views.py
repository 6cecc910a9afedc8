"""The pages of network imports, and of what each one changes."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.networks import imports
from auctions.networks.calc.psse.adjustments import ADJUSTMENTS, ITEMISED, TREATMENTS, adjustments_table, grouped
from auctions.networks.models import NetworkImport
from auctions.networks.tables import CHANGES, WORDS, changes_table
from portal.web.access import CRIE, EOR
from portal.web.downloads import attachment, table_attachment
from portal.web.language import language
from portal.web.pages import Download, Guarded, Link, ListPage, Page
from portal.web.templatetags.istmo import badge

_TONES = {"preview": "warn", "applied": "good", "discarded": ""}
_OUTSIDE_SHOWN = 50


def _unbroken(text: str) -> str:
    return text.replace(" ", "\u00a0")


class ImportTable(tables.Table):
    name = tables.Column(_("File"), accessor="file__name", linkify=lambda record: record.get_absolute_url())
    valid_from = tables.DateColumn()
    areas = tables.Column(_("Areas replaced"), orderable=False)
    state = tables.Column()
    uploaded_at = tables.DateTimeColumn()

    def render_areas(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_state(self, value: str, record: NetworkImport) -> str:
        return badge(value, _TONES[record.state])


class ImportList(ListPage):
    roles = EOR | CRIE
    model = NetworkImport
    table_class = ImportTable
    filterset_fields = ("state",)
    title = _("Network imports")
    lede = _("PSS/E cases uploaded to the registries of nodes and lines, and what each one changed.")
    empty = _("No network has been uploaded yet.")

    def actions(self) -> list[Link]:
        return [Link(_("Upload a network"), reverse("networks:upload"), True)] if self.user.role in EOR else []


class OneImport(Guarded):
    roles = EOR | CRIE

    @cached_property
    def record(self) -> NetworkImport:
        return get_object_or_404(NetworkImport.objects.visible_to(self.user), pk=self.kwargs["pk"])


class ImportPage(OneImport, Page):
    template_name = "networks/import.html"

    @property
    def title(self) -> str:
        return self.record.file.name

    def back(self) -> Link:
        return Link(ImportList.title, reverse("networks:list"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record, wanted = self.record, self.request.GET
        kind, change = (wanted[name] if wanted.get(name) in WORDS else "" for name in ("kind", "change"))
        changes = [row for row in record.changes if kind in ("", row.kind) and change in ("", row.change)]
        # Values stay on one line, and a narrow screen scrolls the table instead.
        changes = [row._replace(before=_unbroken(row.before), after=_unbroken(row.after)) for row in changes]
        groups = grouped(record.adjustments)
        return super().get_context_data(
            record=record,
            tone=_TONES[record.state],
            may_decide=record.state == NetworkImport.State.PREVIEW and self.user.role in EOR,
            counts=[
                (name, label, [(each, record.counts[name][each]) for each in imports.CHANGES], record.counts[name])
                for name, label in (("node", _("Nodes")), ("line", _("Lines")))
            ],
            headings=[WORDS[each] for each in imports.CHANGES],
            filtered=[WORDS[word] for word in (kind, change) if word],
            schema=CHANGES,
            changes=changes_table(changes, language()),
            treatments=[
                (TREATMENTS[name], len(items), items[:_OUTSIDE_SHOWN] if name in ITEMISED else [])
                for name, items in groups.items()
            ],
        )


class Original(OneImport, Download):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return attachment(self.record.file.read(), self.record.file.name, uploaded=True)


class Report(OneImport, Download):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        sheets = [
            (CHANGES, changes_table(self.record.changes, language())),
            (ADJUSTMENTS, adjustments_table(self.record.adjustments, language())),
        ]
        return table_attachment(sheets, f"network-{self.record.pk}", kwargs["extension"])
