"""The pages of the studies that identify the regional network."""

from typing import Any

import django_tables2
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.regional_network.calc.identification import ELEMENTS, NODES
from auctions.regional_network.models import Study
from auctions.regional_network.studies import STEP
from portal.web.access import SIGNED_IN
from portal.web.columns import NumberColumn
from portal.web.downloads import table_attachment
from portal.web.language import say
from portal.web.pages import Download, Link, ListPage, Page

HOME = _("Regional network (RTR)"), "regional:list"
_TEST = _(
    "A line or transformer belongs to it if it carries more than a tenth of an exchange between Guatemala or "
    "Honduras and Panama (annex D)."
)


class StudyTable(django_tables2.Table):
    day = django_tables2.DateColumn(linkify=True)
    regional, tested, offering = NumberColumn(), NumberColumn(), NumberColumn()

    class Meta:
        model = Study
        fields = ("day", "regional", "tested", "offering", "at")


class StudyList(ListPage):
    roles, model, table_class = SIGNED_IN, Study, StudyTable
    title, lede = HOME[0], _TEST
    empty = _("EOR has not yet identified the regional network.")

    def actions(self) -> list[Link]:
        return [Link(say(STEP.title), reverse("regional:identify"), True)] if self.user.role in STEP.roles else []


class StudyPage(Page):
    roles, template_name = SIGNED_IN, "regional/study.html"
    title, lede = HOME[0], _TEST

    def back(self) -> Link:
        return Link(HOME[0], reverse(HOME[1]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        study = get_object_or_404(Study, pk=kwargs["pk"])
        tables = {"elements": (ELEMENTS, study.table(ELEMENTS)), "nodes": (NODES, study.table(NODES))}
        return super().get_context_data(study=study, **tables)


class StudyFile(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        study = get_object_or_404(Study, pk=pk)
        sheets = [(schema, study.table(schema)) for schema in (ELEMENTS, NODES)]
        return table_attachment(sheets, f"rtr-{study.day}", extension)
