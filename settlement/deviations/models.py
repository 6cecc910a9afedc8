from datetime import date
from typing import Self

import pandas as pd
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.dispatch_2002.models import Dispatch
from portal.accounts.models import User
from portal.days.models import Run
from portal.steps.versions import DayVersion
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.language import say
from settlement.deviations.calc import tables
from settlement.metering.models import Point

TITLE = Text("Deviations and tolls of {day:%d/%m/%Y}", "Desviaciones y peajes del {day:%d/%m/%Y}")


class Ties(models.QuerySet["Tie"]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_regional else self.filter(Q(north__area=user.area) | Q(south__area=user.area))

    def in_service(self, first: date, last: date | None) -> Self:
        """The ties that are in service on any day from `first` to `last`. With no `last`, the span has no end."""
        return self.filter(Q(last_day=None) | Q(last_day__gte=first), first_day__lte=last or date.max)


class Tie(models.Model):
    """Two SIMEC points, and how far each is from the border between them."""

    code = models.CharField(_("Tie"), max_length=64, unique=True)
    north = models.ForeignKey(Point, models.PROTECT, related_name="+")
    south = models.ForeignKey(Point, models.PROTECT, related_name="+")
    north_km = models.FloatField()
    south_km = models.FloatField()
    circuit = models.CharField(max_length=64, blank=True)
    """Blank: every circuit between the points' nodes."""
    border_node = models.CharField(max_length=5, blank=True)
    first_day = models.DateField(_("First day"))
    last_day = models.DateField(_("Last day"), null=True)

    objects = Ties.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("deviations:ties")


class DeviationDay(DayVersion):
    """One version of a day's deviations: a draft, until publishing it posts it to the ledger.

    Its `inputs` are the files that EOR uploaded.
    """

    fee_cents = models.BigIntegerField()
    dispatch = models.ForeignKey(Dispatch, models.PROTECT, null=True, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    """The predispatch that gave the schedule, or else `dispatch` did. With neither, all of it was uploaded."""
    is_stale = models.BooleanField(default=False)
    """Settling it again would give other results."""

    def __str__(self) -> str:
        return say(TITLE.format(day=self.day))

    def get_absolute_url(self) -> str:
        return reverse("deviations:day", args=[self.pk])

    def seen_by(self, schema: Schema, user: User) -> pd.DataFrame:
        """The rows of a result table that a user may see.

        An OS/OM gets its own amounts and ties. The transactions that were cut are public, like the dispatch.
        """
        rows = self.table(schema)
        if user.is_regional or schema is tables.ASSIGNED:
            return rows
        return rows[(rows.filter(["party", "north_area", "south_area"]) == user.area).any(axis=1)]
