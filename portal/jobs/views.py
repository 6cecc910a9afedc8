"""The pages of background jobs."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from portal.jobs.models import Job
from portal.web.access import SIGNED_IN
from portal.web.columns import TextColumn
from portal.web.language import say
from portal.web.pages import Link, ListPage, Page


class JobTable(tables.Table):
    title = TextColumn(linkify=True)

    class Meta:
        model = Job
        fields = ("title", "state", "user", "created_at", "finished_at")


class JobList(ListPage):
    roles = SIGNED_IN
    title = _("Background jobs")
    queryset = Job.objects.select_related("user")
    table_class = JobTable
    filterset_fields = ("state",)


class JobMixin:
    user: Any
    kwargs: dict[str, Any]

    @cached_property
    def job(self) -> Job:
        return get_object_or_404(Job.objects.visible_to(self.user), pk=self.kwargs["pk"]).with_latest_progress()


class JobPage(Page, JobMixin):
    roles = SIGNED_IN
    template_name = "jobs/job.html"

    @property
    def title(self) -> str:
        return say(self.job.title)

    def actions(self) -> list[Link]:
        return [Link(_("Continue"), self.job.next_url, True)] if self.job.next_url and not self.job.is_active else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(job=self.job)


class JobProgress(Page, JobMixin):
    """A job's progress bar, which its page polls. When the job ends, that page moves on or reloads.

    It stays if the job left something unread, so that this is seen.
    """

    roles = SIGNED_IN

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.job.is_active:
            return render(request, "jobs/progress.html", {"job": self.job})
        if self.job.state == Job.State.DONE and self.job.next_url and not self.job.unread:
            return HttpResponseClientRedirect(self.job.next_url)
        return HttpResponseClientRefresh()
