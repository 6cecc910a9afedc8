from typing import Self

import pandas as pd
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.jobs.models import StoredFile
from portal.tables.read import read_table
from portal.tables.schema import Schema


class Studies(models.QuerySet["Study"]):
    def visible_to(self, user: User) -> Self:
        return self


class Study(models.Model):
    """One identification of the regional network. It never changes."""

    day = models.DateField(_("Network of"))
    conditions = models.JSONField()
    """Each has the `source` of its schedules, a `period`, and the region's `demand_kw`."""
    elements_file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    nodes_file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    tested = models.PositiveIntegerField(_("Elements tested"))
    regional = models.PositiveIntegerField(_("Elements in the RTR"))
    offering = models.PositiveIntegerField(_("Nodes that take offers"))
    not_found = models.JSONField(default=list)
    """The annex's substations for which no 230 kV node was found by name."""
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(_("Computed"), default=clock.now)

    objects = Studies.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("regional:study", args=[self.pk])

    def table(self, schema: Schema) -> pd.DataFrame:
        return read_table(schema, getattr(self, f"{schema.name}_file").read())
