"""The registries. A row says what holds between two dates, and is never edited: a later one supersedes it.

Rows refer to each other by code, as the files do, and their fields are named as in their table's schema.
"""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, ClassVar, Self

import pandas as pd
from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal import clock
from portal.accounts.models import Role, User
from portal.registry import tables
from portal.registry.calc.spans import Span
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

    def in_order(self) -> Self:
        return self.order_by(*self.model.schema.key, "valid_from", "pk")

    def having(self, field: str, codes: Collection[str]) -> list[Any]:
        """The rows with one of the codes in a field. Many codes are sifted here, as a query takes only so many."""
        rows = self.filter(**{f"{field}__in": codes}) if len(codes) <= 900 else self
        return [row for row in rows.order_by("valid_from", "pk") if getattr(row, field) in codes]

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
    """What every registry's row has: the days on which it is valid, and who recorded and superseded it."""

    schema: ClassVar[Schema]
    owners: ClassVar[tuple[str, ...]] = ()
    """The fields that name the agents who may see a row. With none, every user may."""
    references: ClassVar[Mapping[str, type["Record"]]] = {}
    """The fields that hold a code of another registry, which must exist on every day of the row."""

    valid_from = models.DateField()
    valid_to = models.DateField(null=True)
    """Its last day, included. None: it has no end."""
    recorded_at = models.DateTimeField(default=clock.now)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    superseded_at = models.DateTimeField(null=True)
    superseded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = Records.as_manager()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("registry:record", args=[self.schema.name, self.pk])

    @property
    def code(self) -> str:
        return "-".join(self.key)

    @property
    def span(self) -> Span:
        return self.valid_from, self.valid_to or date.max

    @property
    def identity(self) -> tuple[str, ...]:
        """What two rows share if they are versions of one thing."""
        return self.key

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
    references = {"from_node": Node, "to_node": Node}
    from_node = _code(db_index=True)
    to_node = _code(db_index=True)
    circuit = _code()
    r_pu = models.FloatField()
    x_pu = models.FloatField()
    limit_kw = models.BigIntegerField(null=True)

    @property
    def identity(self) -> tuple[str, ...]:
        return (*sorted((self.from_node, self.to_node)), self.circuit)


class MeteringPoint(Record):
    schema = tables.METERING_POINTS
    references = {"agent": Agent, "node": Node}
    point = _code(db_index=True)
    agent = _code()
    node = _code()
    name = models.CharField(max_length=200, blank=True)


class Right(Record):
    """A transmission right. A right whose MW or payment changes from month to month has a row for each month."""

    schema = day.RIGHTS
    references = {"holder": Agent, "injection_node": Node, "withdrawal_node": Node}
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
    references = {"seller": Agent, "injection_node": Node, "buyer": Agent, "withdrawal_node": Node, "right": Right}
    contract = _code(db_index=True)
    type = models.CharField(max_length=5)
    seller = _code()
    injection_node = _code()
    buyer = _code()
    withdrawal_node = _code()
    right = _code(blank=True)
    charge_payer = models.CharField(max_length=6)


class Guarantee(Record):
    """The money available to back an agent's purchases."""

    schema = day.GUARANTEES
    owners = ("agent",)
    references = {"agent": Agent}
    agent = _code(db_index=True)
    available_cents = models.BigIntegerField()


REGISTRIES: dict[str, type[Record]] = {
    model.schema.name: model for model in (Agent, Node, Line, MeteringPoint, Right, Contract, Guarantee)
}


def agents_of(user: User) -> list[str]:
    """The codes of the agents whose business a user may see: its own, its area's, or all."""
    if user.role == Role.AGENT:
        return [user.organisation.code]
    agents = Agent.objects.current() if user.is_regional else Agent.objects.current().filter(area=user.area)
    return sorted(set(agents.values_list("agent", flat=True)))
