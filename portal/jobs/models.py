"""Background jobs and stored files, as the database records them."""

import hashlib
from typing import Any, Self

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.problems import Problem
from portal.text import Text
from portal.web.access import EOR, AuthUser

reported: dict[int, dict[str, Any]] = {}
"""The `percent` and `step` of each job that runs in this process."""


class StoredFile(models.Model):
    """Bytes that never change, with their hash. `portal.jobs.files.store` makes one."""

    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.BigIntegerField()
    path = models.CharField(max_length=255)

    def read(self) -> bytes:
        with default_storage.open(self.path) as file:
            content = file.read()
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise OSError(f"The stored file {self.path} no longer matches its hash.")
        return content


class Jobs(models.QuerySet["Job"]):
    def visible_to(self, user: AuthUser) -> "Jobs":
        if user.role in EOR:
            return self.filter(models.Q(user=None) | models.Q(user__organisation__role__in=EOR))
        return self.filter(user__organisation=user.organisation)


class Job(models.Model):
    """One piece of background work, such as clearing a day: what to call, how far it has come, and how it ended."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")

    handler = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    title = models.JSONField(_("Job"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("User")
    )
    next_url = models.CharField(max_length=300, blank=True)
    """Where the job's page leads when it is done."""
    state = models.CharField(_("State"), max_length=7, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_until = models.DateTimeField(null=True)
    """While running, when it counts as abandoned; while waiting, when its message is sent again."""
    percent = models.PositiveSmallIntegerField(default=0)
    step = models.JSONField(default=dict)
    """The caption of the stage that it has reached, for the progress bar."""
    problems = models.JSONField(default=list)
    unread = models.JSONField(default=list, db_default=models.Value([], models.JSONField()))
    """Notes on whatever was not read in the files that the job was given."""
    request_id = models.CharField(max_length=64, blank=True, default="", db_default="")
    """Of the request that led to it, for its log lines."""
    created_at = models.DateTimeField(_("Started"), default=clock.now)
    finished_at = models.DateTimeField(_("Ended"), null=True)

    objects = Jobs.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("jobs:job", args=[self.pk])

    def with_latest_progress(self) -> Self:
        """On SQLite a job's progress cannot be saved while it is in a transaction, but this process may know it."""
        vars(self).update(reported.get(self.pk, {}) if self.is_active else {})
        return self

    @property
    def unread_notes(self) -> list[Text]:
        return [Text(each.describe("en"), each.describe("es")) for each in map(Problem.from_json, self.unread)]

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)
