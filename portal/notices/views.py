"""The pages of a user's notices."""

from datetime import datetime
from typing import Any

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.db.models import Count, Exists, OuterRef, Q, Subquery, Value
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.notices import choices
from portal.notices.kinds import optional_for
from portal.notices.models import Notice
from portal.web.access import SIGNED_IN
from portal.web.columns import TextColumn
from portal.web.language import say
from portal.web.moments import when
from portal.web.pages import Action, FormPage, Link, ListPage, Page

_OTHERS_SHOWN = 10


class NoticeTable(tables.Table):
    """A line for each group, under its latest notice. It is bold while any of them is unread."""

    text = TextColumn()
    created_at = tables.Column(orderable=False, attrs={"td": {"class": "when-told"}})

    class Meta:
        model = Notice
        fields = ("text", "created_at")
        row_attrs = {"class": lambda record: "unread" if record.is_unread else ""}

    def render_created_at(self, value: datetime) -> str:
        return when(value, self.request.user)

    def render_text(self, record: Any) -> str:
        others = Notice.objects.filter(user=self.request.user, group=record.group).exclude(pk=record.pk)
        context = {"notice": record, "more": record.size - 1, "user": self.request.user}
        return render_to_string(
            "notices/group.html", context | {"others": others[: min(record.size - 1, _OTHERS_SHOWN)]}
        )


class NoticeList(ListPage):
    """A user's notices by group or, with `?group=`, each one of a group."""

    roles = SIGNED_IN
    title = _("Notices")
    empty = _("You have no notices.")
    template_name = "notices/list.html"
    model = Notice
    table_class = NoticeTable

    def back(self) -> Link | None:
        return Link(self.title, reverse("notices:list")) if "group" in self.request.GET else None

    def get_queryset(self) -> Any:
        own = super().get_queryset()
        if "group" in self.request.GET:
            return own.filter(group=self.request.GET["group"]).annotate(size=Value(1), is_unread=Q(read_at=None))
        same = own.filter(group=OuterRef("group")).order_by()
        size = Subquery(same.values("group").annotate(count=Count("pk")).values("count"))
        return own.latest_of_groups().annotate(size=size, is_unread=Exists(same.unread()))


class MailChoicePage(FormPage):
    roles = SIGNED_IN
    template_name = "notices/mail.html"
    title = _("Notices by e-mail")
    lede = _("Every notice stays in the portal. Those about the security of accounts are always e-mailed too.")
    done = _("The changes were saved.")

    def obstacle(self) -> str:
        if not settings.EMAIL_ENABLED:
            return str(_("This portal does not send e-mail yet. Your choice is kept for when it does."))
        return (
            "" if self.user.email else str(_("Your account has no e-mail address. Ask your administrator to add it."))
        )

    def get_form_class(self) -> Any:
        field = forms.MultipleChoiceField(
            label=_("Also send these by e-mail"),
            choices=[(name, say(kind.label)) for name, kind in optional_for(self.user.role).items()],
            initial=choices.wanted_by(self.user),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        return type("MailChoiceForm", (forms.Form,), {"kinds": field})

    def perform(self, form: Any) -> str:
        choices.choose(self.user, form.cleaned_data["kinds"])
        return reverse("notices:mail")


class OpenNotice(Page):
    """Leads to a notice's page. It is then read, and so are those that its line in the list stood for."""

    roles = SIGNED_IN

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        notice = get_object_or_404(Notice.objects.visible_to(self.user), pk=kwargs["pk"])
        Notice.objects.unread().filter(user=self.user, group=notice.group, pk__lte=notice.pk).update(
            read_at=clock.now()
        )
        return redirect(notice.url)


class ReadAll(Action):
    roles = SIGNED_IN

    def back(self) -> Link:
        return Link(_("Notices"), reverse("notices:list"))

    def perform(self) -> None:
        Notice.objects.visible_to(self.user).unread().update(read_at=clock.now())
