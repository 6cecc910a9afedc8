from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db import transaction
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.filings import attachments, calendars, forms
from portal.filings.models import Attachment, Deadline, Docket
from portal.filings.parties import calendar_area, party_of
from portal.market import AREAS
from portal.web import access
from portal.web.columns import TextColumn
from portal.web.downloads import attachment
from portal.web.language import say
from portal.web.pages import Action, Download, FormPage, Link, ListPage, Page

PARTIES = access.OSOM | access.EOR | access.CRIE


def docket_parts(docket: Docket, user: User) -> dict[str, Any]:
    """The `parts` that filings/deadlines.html, attachments.html and timeline.html show."""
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


class Attach(FormPage):
    roles = PARTIES
    title = submit = _("Attach files")
    done = _("The files are attached.")
    form_class = forms.AttachForm

    @cached_property
    def docket(self) -> Docket:
        return get_object_or_404(Docket.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def get_form_kwargs(self) -> dict[str, Any]:
        self.back()
        return super().get_form_kwargs()

    def back(self) -> Link:
        return Link(say(self.docket.title), self.docket.url)

    def perform(self, form: Any) -> str:
        attachments.attach(self.docket, form.cleaned_data["files"], self.user)
        return self.docket.url


def _attachment(user: User, pk: int) -> Attachment:
    return get_object_or_404(Attachment.objects.visible_to(user).select_related("file", "docket"), pk=pk)


def attachment_response(user: User, pk: int) -> HttpResponse:
    file = _attachment(user, pk).file
    return attachment(file.read(), file.name, uploaded=True)


class AttachmentDownload(Download):
    roles = PARTIES

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return attachment_response(self.user, pk)


class RemoveAttachment(Action):
    roles = PARTIES
    done = _("The attachment is removed.")

    @cached_property
    def chosen(self) -> Attachment:
        return _attachment(self.user, self.kwargs["pk"])

    def back(self) -> Link:
        return Link("", self.chosen.docket.url)

    def perform(self) -> None:
        attachments.remove(self.chosen, self.user)


def _calendar_url(area: str, year: int) -> str:
    return f"{reverse('filings:holidays')}?area={area}&year={year}"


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


class AddHoliday(FormPage):
    roles = access.EOR
    title = _("Add a holiday")
    lede = _("Open deadlines are counted again. Those that have ended stay as they were recorded.")
    done = _("The calendar is updated.")
    form_class = forms.HolidayForm

    def back(self) -> Link:
        return Link(_("Holiday calendar"), reverse("filings:holidays"))

    @transaction.atomic
    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        for area in given["areas"]:
            calendars.set_holiday(area, given["date"], True, given["name"], self.user)
        return _calendar_url(given["areas"][0], given["date"].year)


class SetHoliday(Action):
    roles = access.EOR
    done = _("The calendar is updated.")

    def perform(self) -> str:
        area, day = self.kwargs["area"], self.kwargs["day"]
        if area not in AREAS:
            raise Http404
        calendars.set_holiday(area, day, self.kwargs["is_holiday"], "", self.user)
        return _calendar_url(area, day.year)
