"""A check of some allocations against an auction's case."""

import pandas as pd
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.rights.calc.results import VERIFICATION
from auctions.rights.models import Call
from auctions.rights.stored_files import table_in
from portal import clock
from portal.accounts.models import User
from portal.jobs.models import Job, StoredFile


class AllocationChecks(models.QuerySet["AllocationCheck"]):
    def visible_to(self, user: User) -> "AllocationChecks":
        """Only the organisation that made a check sees it: its case may hold bids that were never placed."""
        return self.filter(user__organisation=user.organisation).select_related("allocations", "call", "job", "user")


class AllocationCheck(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("User"))
    created_at = models.DateTimeField(_("Uploaded"), default=clock.now)
    call = models.ForeignKey(Call, models.PROTECT, null=True, related_name="+")
    """The published call whose case it uses, if it brought none."""
    case_files = models.ManyToManyField(StoredFile, related_name="+")
    allocations = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    verification = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    failures = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    objects = AllocationChecks.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("allocation_checks:check", args=[self.pk])

    @property
    def passes(self) -> bool | None:
        """None until the check has ended, and if its files could not be read."""
        return not self.failures if self.verification_id else None

    def flows(self) -> pd.DataFrame:
        return table_in({self.verification.name: self.verification} if self.verification else {}, VERIFICATION)
