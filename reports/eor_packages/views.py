"""The pages of checks of EOR's packages, and the list of published days in that layout."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from portal.accounts.models import Role
from portal.steps.pages import StepPage
from portal.tables.write import template
from portal.web.access import ANYONE, SIGNED_IN
from portal.web.columns import DateFilter
from portal.web.downloads import attachment, table_attachment
from portal.web.language import language, say
from portal.web.pages import Download, Guarded, Link, ListPage, Page
from portal.web.templatetags.istmo import badge
from reports.bundles.lists import embargo_badge, name_of
from reports.bundles.models import PublishedRun
from reports.eor_packages import steps
from reports.eor_packages.calc.layout import stem
from reports.eor_packages.calc.tables import COMPARISON, DIFFERENCES, OUTCOMES, RIGHTS
from reports.eor_packages.models import Check

CHECKS = _("Check EOR's figures")
PACKAGES = _("Predispatch packages")


def verdict(check: Check) -> str:
    if check.compared is None:
        return badge(check.job.get_state_display(), "info" if check.job.is_active else "bad") if check.job else ""
    if count := check.differences:
        return badge(ngettext("%(count)s line differs", "%(count)s lines differ", count) % {"count": count}, "warn")
    return badge(_("Every line agrees"), "good") if check.compared else badge(_("Computed only"))


def worded(lines: pd.DataFrame) -> pd.DataFrame:
    return lines.assign(outcome=lines["outcome"].map({code: say(text) for code, text in OUTCOMES.items()}))


class CheckTable(tables.Table):
    name = tables.Column(_("Package"), accessor="package__name", linkify=lambda record: record.get_absolute_url())
    differences = tables.Column(_("Outcome"), empty_values=())
    date = tables.DateColumn()
    agent = tables.Column()
    created_at = tables.DateTimeColumn()

    def render_differences(self, record: Check) -> str:
        return verdict(record)


class CheckList(ListPage):
    roles = SIGNED_IN
    model = Check
    table_class = CheckTable
    title = CHECKS
    lede = _(
        "Compute TPNC, CMORC and rent from EOR's published predispatch, and compare them line by line with its "
        "reports. Only your organisation sees these checks."
    )
    empty = _("No package has been checked yet.")

    def actions(self) -> list[Link]:
        return [Link(_("Check a package"), reverse("packages:upload"), True)]


class Upload(StepPage):
    step = steps.CHECK

    def actions(self) -> list[Link]:
        return [Link(_("Template for rights"), reverse("packages:rights-template", args=["xlsx"]))]

    def get_initial(self) -> dict[str, Any]:
        return {"agent": self.user.organisation.code} if self.user.role == Role.AGENT else {}


class RightsTemplate(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, extension: Any) -> HttpResponse:
        return attachment(template(RIGHTS, language(), form=extension), f"rights.{extension}")


class OneCheck(Guarded):
    roles = SIGNED_IN

    @cached_property
    def check(self) -> Check:
        return get_object_or_404(Check.objects.visible_to(self.user), pk=self.kwargs["pk"])


class CheckPage(OneCheck, Page):
    template_name = "packages/check.html"

    @property
    def title(self) -> str:
        if self.check.date is None:
            return self.check.package.name
        return f"{self.check.agent or _('All agents')} · {self.check.date:%d/%m/%Y}"

    def back(self) -> Link:
        return Link(CHECKS, reverse("packages:checks"))

    def actions(self) -> list[Link]:
        if not self.check.comparison_id:
            return [Link(_("Check a package"), reverse("packages:upload"))]
        forms = (("Excel", "xlsx"), ("CSV", "csv"))
        return [Link(label, reverse("packages:lines", args=[self.check.pk, form])) for label, form in forms]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        check, lines = self.check, self.check.lines
        everything = not check.differences or "all" in self.request.GET
        columns = "period concept place contract mw price amount_usd"
        if check.compared:
            columns = "period concept place outcome difference_usd amount_usd reported_usd mw reported_mw price"
            columns += " reported_price report_row"
        return super().get_context_data(
            check=check,
            job=check.job,
            verdict=verdict(check),
            schema=COMPARISON,
            columns=columns if check.agent else f"agent {columns}",
            everything=everything,
            lines=worded(lines if everything else lines[lines["outcome"].isin(DIFFERENCES)]),
            files=[check.package, *check.reports.order_by("pk"), *filter(None, [check.rights])],
        )


class Lines(OneCheck, Download):
    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        if self.check.date is None:
            raise Http404
        lines = worded(self.check.lines) if extension == "xlsx" else self.check.lines
        return table_attachment([(COMPARISON, lines)], f"{stem(self.check.date)}-check", extension)


class PackageFilter(django_filters.FilterSet):
    first = DateFilter("date", "gte", label=_("From"))
    last = DateFilter("date", "lte", label=_("To"))


class PackageTable(tables.Table):
    date = tables.Column(_("Published run"))
    id = tables.Column(_("Package"), orderable=False)

    def render_date(self, record: PublishedRun) -> str:
        return name_of(record) if record.is_current else format_html("{} {}", name_of(record), badge(_("Replaced")))

    def render_id(self, record: PublishedRun) -> str:
        if withheld := embargo_badge(record, self):
            return withheld
        address = reverse("api:public-run-package", args=[record.pk])
        return format_html('<a href="{}">{}.zip</a>', address, stem(record.date))


class PackageList(ListPage):
    roles = ANYONE
    queryset = PublishedRun.objects.exclude(run=None)
    table_class = PackageTable
    filterset_class = PackageFilter
    title = PACKAGES
    lede = _("Each published day in the layout of EOR's PUB004: a workbook for each area, with PEXANTE, TOP and TCP.")
    empty = _("No published run matches.")
