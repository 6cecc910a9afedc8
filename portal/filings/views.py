"""The inbox of deadlines, attachments to download, and the holiday calendar."""

from typing import Any

import django_tables2 as tables
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.filings import attachments, calendars, forms
from portal.filings.models import Attachment, Deadline, Docket
from portal.filings.parties import calendar_area, party_of
from portal.filings.steps import PARTIES
from portal.web import access
from portal.web.columns import TextColumn
from portal.web.downloads import attachment
from portal.web.pages import Download, Link, ListPage, Page


def docket_parts(docket: Docket, user: User) -> dict[str, Any]:
    """A filing's deadlines, attachments and timeline, as the `parts` that their templates show."""
    return {
        "docket": docket,
        "party": party_of(user),
        "deadlines": list(docket.deadlines.all()),
        "events": list(docket.events.all()),
        "attachments": list(Attachment.objects.visible_to(user).filter(docket=docket).select_related("file")),
        "may_attach": attachments.may_attach(docket, user),
    }


class DeadlineTable(tables.Table):
    title = TextColumn(_("Matter"), accessor="docket__title", linkify=lambda record: record.docket.url)
    label = TextColumn()
    party_name = tables.Column(_("Party"), order_by="party")
    state = tables.TemplateColumn(template_name="filings/state.html", verbose_name=_("State"), orderable=False)

    class Meta:
        model = Deadline
        fields = ("title", "label", "party_name", "due_on", "state")


class Inbox(ListPage):
    roles = PARTIES
    title = _("Inbox")
    lede = _("What you owe, what you are waiting for, and how each deadline ended.")
    empty = _("There is nothing here.")
    template_name = "filings/inbox.html"
    model = Deadline
    table_class = DeadlineTable
    tabs = {"mine": _("Your turn"), "others": _("Waiting for others"), "late": _("Lateness"), "ended": _("Concluded")}

    @property
    def tab(self) -> str:
        chosen = self.request.GET.get("tab", "")
        return chosen if chosen in self.tabs else "mine"

    def actions(self) -> list[Link]:
        return [Link(_("Holiday calendar"), reverse("filings:holidays"))]

    def get_queryset(self) -> Any:
        rows = super().get_queryset().select_related("docket")
        waiting = rows.open().order_by(F("due_on").asc(nulls_last=True), "pk")
        return {
            "mine": waiting.owed_by(self.user),
            "others": waiting.exclude(party=party_of(self.user)),
            "late": (rows.filter(days_late__gt=0) | rows.open().filter(due_on__lt=clock.today())).order_by("-due_on"),
            "ended": rows.exclude(ended_on=None).order_by("-ended_on", "-pk"),
        }[self.tab]


def attachment_response(user: User, pk: int) -> HttpResponse:
    file = get_object_or_404(Attachment.objects.visible_to(user), pk=pk).file
    return attachment(file.read(), file.name, uploaded=True)


class AttachmentDownload(Download):
    roles = PARTIES

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return attachment_response(self.user, pk)


class Holidays(Page):
    roles = access.SIGNED_IN
    title = _("Holiday calendar")
    lede = _(
        "Deadlines count Monday to Friday, less the holidays of the party that owes the step. "
        "EOR keeps El Salvador's, and CRIE Guatemala's."
    )
    template_name = "filings/holidays.html"

    def actions(self) -> list[Link]:
        return [Link(_("Add a holiday"), reverse("filings:add-holiday"), True)] if self.user.role == "eor" else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        usual = {"area": self.user.area or calendar_area(party_of(self.user)), "year": clock.today().year}
        form = forms.CalendarChoice(usual | self.request.GET.dict())
        days = calendars.holidays_of(**form.cleaned_data) if form.is_valid() else []
        return super().get_context_data(form=form, days=days)
