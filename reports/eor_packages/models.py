from functools import cached_property

import pandas as pd
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.models import Job, StoredFile
from portal.tables.read import read_table
from reports.eor_packages.calc.tables import COMPARISON


class Checks(models.QuerySet["Check"]):
    def visible_to(self, user: User) -> "Checks":
        """A check is seen only by the organisation that made it. Not even EOR sees another's."""
        return self.filter(user__organisation=user.organisation).select_related("package", "job", "user")


class Check(models.Model):
    """One of EOR's packages, with what was computed from it and how that compares with EOR's reports."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("User"))
    created_at = models.DateTimeField(_("Uploaded"), default=clock.now)
    agent = models.CharField(_("Agent"), max_length=200, blank=True)
    package = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    reports = models.ManyToManyField(StoredFile, related_name="+")
    rights = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64, db_index=True)
    """The SHA-256 of all that was sent, so that sending it again finds this check."""
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    date = models.DateField(_("Day"), null=True)
    compared = models.PositiveIntegerField(null=True)
    differences = models.PositiveIntegerField(null=True)
    totals = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    comparison = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    objects = Checks.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("packages:check", args=[self.pk])

    @cached_property
    def lines(self) -> pd.DataFrame:
        return read_table(COMPARISON, self.comparison.read()) if self.comparison else COMPARISON.frame()


class RunPackage(models.Model):
    """A published run in EOR's layout. It is written when first asked for, and never changes."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
