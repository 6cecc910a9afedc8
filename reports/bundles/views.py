"""The pages of published runs and their bundles."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.days import embargo
from portal.web.access import ANYONE
from portal.web.pages import Link, ListPage, Page
from reports.bundles.calc.corrections.table import corrections_since, release
from reports.bundles.lists import RunFilter, RunTable, name_of
from reports.bundles.models import PublishedRun

TITLE = _("Repeat a run")


class RunList(ListPage):
    roles = ANYONE
    title = TITLE
    lede = _("Every published day and auction has a bundle of its inputs and results. Anyone can compute it again.")
    template_name = "bundles/list.html"
    queryset = PublishedRun.objects.all()
    table_class = RunTable
    filterset_class = RunFilter
    empty = _("No published run matches.")


class BundlePage(Page):
    roles = ANYONE
    template_name = "bundles/bundle.html"

    @cached_property
    def entry(self) -> PublishedRun:
        return get_object_or_404(PublishedRun.objects.visible_to(self.request.user), **self.kwargs)

    @property
    def title(self) -> str:
        return name_of(self.entry)

    def back(self) -> Link:
        return Link(TITLE, reverse("bundles:list"))

    def actions(self) -> list[Link]:
        if self.entry.embargo_ends(self.request.user):
            return []
        return [Link(_("Download the bundle"), self.entry.download_url, primary=True)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        entry = self.entry
        current = None if entry.is_current else PublishedRun.objects.filter(kind=entry.kind, date=entry.date).first()
        manifest = entry.manifest
        engine = entry.rules if entry.dispatch_id else entry.kind
        corrections = corrections_since(release(manifest["versions"]["istmo"]), engine)
        files = sorted(manifest["files"].items())
        withheld = None if entry.call_id else embargo.reason(entry.date)
        return super().get_context_data(
            embargo=withheld, entry=entry, current=current, files=files, corrections=corrections
        )
