"""The page of the audit trail."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.accounts.filters import AuditFilter
from portal.accounts.models import AuditEntry
from portal.web.access import SIGNED_IN
from portal.web.columns import TextColumn
from portal.web.pages import ListPage


class AuditTable(tables.Table):
    at = tables.DateTimeColumn(format="d/m/Y H:i:s", attrs={"td": {"class": "nowrap"}})
    user = tables.Column(_("User"), "user__username")
    organisation = tables.Column(_("Organisation"), "organisation__code", attrs={"td": {"class": "nowrap"}})
    description = TextColumn()

    class Meta:
        model = AuditEntry
        fields = ("at", "user", "organisation", "description")


class AuditTrail(ListPage):
    roles = SIGNED_IN
    title = _("Audit trail")
    lede = _("Who changed or submitted what, and when. Entries are never edited or deleted.")
    queryset = AuditEntry.objects.select_related("user", "organisation")
    table_class = AuditTable
    filterset_class = AuditFilter
