"""The pages of a user's notices."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.notices.models import Notice
from portal.web.access import SIGNED_IN
from portal.web.columns import TextColumn
from portal.web.pages import Action, Link, ListPage, Page


class NoticeTable(tables.Table):
    text = TextColumn(linkify=True)

    class Meta:
        model = Notice
        fields = ("created_at", "text")
        row_attrs = {"class": lambda record: "" if record.read_at else "strong"}


class NoticeList(ListPage):
    roles = SIGNED_IN
    title = _("Notices")
    empty = _("You have no notices.")
    template_name = "notices/list.html"
    model = Notice
    table_class = NoticeTable


class OpenNotice(Page):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        notice = get_object_or_404(Notice.objects.visible_to(self.user), pk=kwargs["pk"])
        Notice.objects.unread().filter(pk=notice.pk).update(read_at=clock.now())
        return redirect(notice.url)


class ReadAll(Action):
    roles = SIGNED_IN

    def back(self) -> Link:
        return Link(_("Notices"), reverse("notices:list"))

    def perform(self) -> None:
        Notice.objects.visible_to(self.user).unread().update(read_at=clock.now())
