"""The registries. A row says what holds between two dates, and is never edited: a later one supersedes it.

Rows refer to each other by code, as the files do, and their fields are named as in their table's schema.
"""

from datetime import date
from typing import Any, ClassVar, Self

import pandas as pd
from django.db import models
from django.db.models import Q

from portal import clock
from portal.accounts.models import Role, User
from portal.registry import tables
from portal.tables import day
from portal.tables.schema import Schema


class Records(models.QuerySet[Any]):
    def current(self) -> Self:
        """What the registry now says, of any date."""
        return self.filter(superseded_at=None)

    def between(self, first: date, last: date | None) -> Self:
        """Valid on at least one day of the range."""
        return self.current().filter(Q(valid_to=None) | Q(valid_to__gte=first), valid_from__lte=last or date.max)

    def on(self, when: date) -> Self:
        return self.between(when, when)

    def visible_to(self, user: User) -> Self:
        if user.is_regional or not self.model.owners:
            return self
        agents = agents_of(user)
        return self.filter(Q(*((f"{name}__in", agents) for name in self.model.owners), _connector=Q.OR))

    def frame(self) -> pd.DataFrame:
        schema = self.model.schema
        rows = schema.frame(self.values_list(*schema.fields))
        return rows.sort_values(list(schema.key)).reset_index(drop=True)


def _code(**options: Any) -> Any:
    return models.CharField(max_length=64, **options)


class Record(models.Model):
    schema: ClassVar[Schema]
    owners: ClassVar[tuple[str, ...]] = ()
    """The fields that name the agents who may see a row. With none, every user may."""

    valid_from = models.DateField()
    valid_to = models.DateField(null=True)
    """Inclusive."""
    recorded_at = models.DateTimeField(default=clock.now)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    superseded_at = models.DateTimeField(null=True)
    superseded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = Records.as_manager()

    class Meta:
        abstract = True

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(getattr(self, name) for name in self.schema.key)

    @property
    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.schema.fields}


class Agent(Record):
    schema = tables.AGENTS
    agent = _code(db_index=True)
    name = models.CharField(max_length=200)
    area = models.CharField(max_length=3)


class Node(Record):
    schema = day.NODES
    node = _code(db_index=True)
    name = models.CharField(max_length=200, blank=True)
    area = models.CharField(max_length=3)
    kv = models.FloatField(null=True)


class Line(Record):
    schema = day.LINES
    from_node = _code(db_index=True)
    to_node = _code(db_index=True)
    circuit = _code()
    r_pu = models.FloatField()
    x_pu = models.FloatField()
    limit_kw = models.BigIntegerField(null=True)


class MeteringPoint(Record):
    schema = tables.METERING_POINTS
    point = _code(db_index=True)
    agent = _code()
    node = _code()
    name = models.CharField(max_length=200, blank=True)


class Right(Record):
    """A right whose MW or payment changes from month to month has a row for each month."""

    schema = day.RIGHTS
    right = _code(db_index=True)
    holder = _code()
    injection_node = _code()
    withdrawal_node = _code()
    kw = models.BigIntegerField()
    called_on = models.DateField()
    payment_cents = models.BigIntegerField()


class Contract(Record):
    schema = day.CONTRACTS
    owners = ("seller", "buyer")
    contract = _code(db_index=True)
    type = models.CharField(max_length=5)
    seller = _code()
    injection_node = _code()
    buyer = _code()
    withdrawal_node = _code()
    right = _code(blank=True)
    charge_payer = models.CharField(max_length=6)


class Guarantee(Record):
    schema = day.GUARANTEES
    owners = ("agent",)
    agent = _code(db_index=True)
    available_cents = models.BigIntegerField()


def agents_of(user: User) -> list[str]:
    """The codes of the agents whose business a user may see: its own, its area's, or all."""
    if user.role == Role.AGENT:
        return [user.organisation.code]
    agents = Agent.objects.current() if user.is_regional else Agent.objects.current().filter(area=user.area)
    return sorted(set(agents.values_list("agent", flat=True)))
