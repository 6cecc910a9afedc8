"""The summary tables. They derive from each day's current version alone: `rebuild_summaries` makes them all again."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, ClassVar, Self

import pandas as pd
from django.db import models
from django.db.models import Q, Sum

from reports.summaries.calc.digest import PARTS, PATH_KEYS, PATH_SUMS
from reports.widgets.calc.spans import Span

OF_A_DAY, OF_A_MONTH = "day", "month"


def frame_of(rows: models.QuerySet[Any], *fields: str) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values_list(*fields)), columns=list(fields))


def summed(rows: models.QuerySet[Any], keys: Sequence[str], sums: Sequence[str]) -> pd.DataFrame:
    """Grouped and added up by the database, in whole numbers."""
    totals = {f"total_{name}": Sum(name) for name in sums}
    grouped = rows.order_by(*keys).values(*keys).annotate(**totals)
    return frame_of(grouped, *keys, *totals).set_axis([*keys, *sums], axis=1).astype(dict.fromkeys(sums, "int64"))


class Tallies(models.QuerySet[Any]):
    def over(self, span: Span) -> Self:
        """The rows that cover a span once: monthly rows for a long span's whole months, and daily rows for the rest."""
        whole = None if span.by_day else span.whole_months
        if whole is None:
            return self.filter(grain=OF_A_DAY, date__range=(span.first, span.last))
        return self.filter(
            Q(grain=OF_A_MONTH, date__range=(whole.first, whole.last))
            | Q(grain=OF_A_DAY, date__range=(span.first, whole.first - timedelta(1)))
            | Q(grain=OF_A_DAY, date__range=(whole.last + timedelta(1), span.last))
        )

    def by(self, *keys: str) -> pd.DataFrame:
        return summed(self, keys, self.model.SUMS)

    def by_step(self, span: Span, *keys: str) -> pd.DataFrame:
        """The sums for each of the span's days or months, which is in the column `date`."""
        rows = self.by("date", *keys)
        return rows.assign(date=span.steps(rows["date"])).groupby(["date", *keys], as_index=False).sum()


class Tally(models.Model):
    """Sums kept for each day, and again for each month, so that years cost little more than weeks."""

    KEYS: ClassVar[tuple[str, ...]] = ()
    SUMS: ClassVar[tuple[str, ...]]

    grain = models.CharField(max_length=5)
    date = models.DateField()
    """The day, or the first of the month."""

    objects = Tallies.as_manager()

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["grain", "date"])]


class Periods(Tally):
    """How many days and hours were published and congested, so that a quiet day is told from a missing one."""

    SUMS = ("days", "hours", "congested_hours")

    days = models.IntegerField()
    hours = models.IntegerField()
    congested_hours = models.IntegerField()


class CountryPrices(Tally):
    """The sums of a country's hourly mean prices. Divided by `hours`, they give its mean."""

    KEYS = ("area",)
    SUMS = ("hours", "price_cents", *PARTS)

    area = models.CharField(max_length=3)
    hours = models.IntegerField()
    price_cents = models.BigIntegerField()
    energy_cents = models.BigIntegerField()
    loss_cents = models.BigIntegerField()
    congestion_cents = models.BigIntegerField()


class CountryTrade(Tally):
    """The energy that a country took from the region and gave to it: its hourly net, added up apart for each sign."""

    KEYS = ("area",)
    SUMS = ("imported_kw", "exported_kw")

    area = models.CharField(max_length=3)
    imported_kw = models.BigIntegerField()
    exported_kw = models.BigIntegerField()


class PathAmounts(Tally):
    """Rent, CMORC, refunds and energy cut, by right and by the countries at the ends of the path.

    Non-firm contracts have no right and no holder. Only cuts and refunds have a constraint.
    """

    KEYS, SUMS = PATH_KEYS, PATH_SUMS

    right = models.CharField(max_length=200)
    holder = models.CharField(max_length=200)
    vintage = models.CharField(max_length=5)
    origin = models.CharField(max_length=3)
    area = models.CharField(max_length=3)
    constraint = models.CharField(max_length=200)
    rent_cents = models.BigIntegerField()
    cmorc_cents = models.BigIntegerField()
    refund_cents = models.BigIntegerField()
    reduced_kw = models.BigIntegerField()
    cuts = models.IntegerField()
    """How many cuts there were, counting each contract and period."""


class Congestion(Tally):
    """How many hours a limit was congested at one hour of the day, and the sum of its shadow prices then."""

    KEYS = ("constraint", "areas", "period")
    SUMS = ("hours", "shadow_price_cents")

    constraint = models.CharField(max_length=200)
    areas = models.CharField(max_length=7)
    """The one or two countries that the limit touches, with a space between."""
    period = models.PositiveSmallIntegerField()
    hours = models.IntegerField()
    shadow_price_cents = models.BigIntegerField()


class CountryHour(models.Model):
    """A country's price in one hour: the plain mean of its priced nodes, with the lowest and the highest."""

    date = models.DateField()
    period = models.PositiveSmallIntegerField()
    area = models.CharField(max_length=3)
    nodes = models.IntegerField()
    price_cents = models.BigIntegerField()
    energy_cents = models.BigIntegerField()
    loss_cents = models.BigIntegerField()
    congestion_cents = models.BigIntegerField()
    lowest_cents = models.BigIntegerField()
    highest_cents = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["date", "period", "area"], name="one_price_for_each_country")]
