import datetime
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.dispatch_2002.models import Dispatch
from auctions.rights.models import Call
from portal.days import embargo
from portal.days.models import Run
from portal.jobs.models import StoredFile


class PublishedRuns(models.QuerySet["PublishedRun"]):
    def visible_to(self, user: Any) -> Self:
        return self.select_related("run", "dispatch", "call", "file")


class PublishedRun(models.Model):
    """The bundle of one version of a day, or of an auction. It is made once, on publication."""

    class Kind(models.TextChoices):
        DAY = "day", _("Market day")
        AUCTION = "auction", _("Auction of rights")

    kind = models.CharField(max_length=7, choices=Kind)
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="bundle")
    dispatch = models.OneToOneField(Dispatch, models.PROTECT, null=True, related_name="bundle")
    """Set in place of `run`, for a day under the rules of 2002."""
    call = models.OneToOneField(Call, models.PROTECT, null=True, related_name="bundle")
    date = models.DateField(db_index=True)
    """The operating day, or the first day of an auction's rights."""
    rules = models.CharField(max_length=40)
    published_at = models.DateTimeField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    fingerprint = models.CharField(max_length=64)
    manifest = models.JSONField()
    """A copy of its `bundle.json`."""

    objects = PublishedRuns.as_manager()

    class Meta:
        ordering = ["-published_at", "-pk"]

    def get_absolute_url(self) -> str:
        if self.call:
            return reverse("bundles:auction", args=[self.call.code])
        if self.dispatch_id:
            return reverse("bundles:dispatch", args=[self.dispatch_id])
        return reverse("bundles:day", args=[self.run_id])

    @property
    def download_url(self) -> str:
        return reverse("api:public-run-bundle", args=[self.pk])

    def embargo_ends(self, user: Any = None) -> datetime.date | None:
        """The day on which a reader gets the bundle, or None if it may have it now. An auction's has no embargo."""
        return None if self.call_id else embargo.ends_on(self.date, user)

    @property
    def version(self) -> int | None:
        return day.version if (day := self.run or self.dispatch) else 1

    @property
    def is_current(self) -> bool:
        return day.is_current if (day := self.run or self.dispatch) else True
