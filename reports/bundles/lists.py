"""The list of published runs: its filters, for the page and the API alike, and the page's table."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.template.defaultfilters import filesizeformat
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.web.columns import DateFilter
from reports.bundles.models import PublishedRun


class RunFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=PublishedRun.Kind.choices)
    first = DateFilter("date", "gte", label=_("From"))
    last = DateFilter("date", "lte", label=_("To"))


def name_of(entry: PublishedRun) -> str:
    if entry.call:
        return _("Auction %(code)s") % {"code": entry.call.code}
    return _("%(day)s, version %(version)s") % {"day": f"{entry.date:%d/%m/%Y}", "version": entry.version}


def embargo_badge(entry: PublishedRun, table: Any) -> str:
    """What stands in a table for a link to a file that its reader may not have yet."""
    if end := entry.embargo_ends(table.request.user):
        return format_html('<span class="badge">{}</span>', _("Public on %(day)s") % {"day": f"{end:%d/%m/%Y}"})
    return ""


_WIDE_ONLY: Any = {"cell": {"class": "wide-only"}}


class RunTable(tables.Table):
    date = tables.Column(_("Day or auction"))
    rules = tables.Column(_("Rule set"), attrs=_WIDE_ONLY)
    published_at = tables.DateTimeColumn("d/m/Y H:i", verbose_name=_("Published on"), attrs=_WIDE_ONLY)
    file = tables.Column(_("Bundle"), orderable=False)

    def render_date(self, record: PublishedRun) -> str:
        link = format_html('<a href="{}">{}</a>', record.get_absolute_url(), name_of(record))
        return link if record.is_current else format_html('{} <span class="badge">{}</span>', link, _("Replaced"))

    def render_file(self, record: PublishedRun) -> str:
        if withheld := embargo_badge(record, self):
            return withheld
        size = filesizeformat(record.file.size)
        link = '<a class="nowrap" href="{}" aria-label="ZIP, {}: {}">ZIP, {}</a>'
        return format_html(link, record.download_url, size, name_of(record), size)
