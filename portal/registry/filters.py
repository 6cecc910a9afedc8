"""One set of filters for a registry's page, its export and its API route."""

from functools import cache
from typing import Any

import django_filters
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from portal.registry.models import Agent, Node, Record
from portal.tables.schema import Kind
from portal.web.columns import DateFilter, SearchFilter
from portal.web.forms import AREA_CHOICES
from portal.web.language import say_later
from portal.web.schemas import choices_of


def _naming(model: type[Record], target: type[Record]) -> list[str]:
    return [field for field, other in model.references.items() if other is target]


def _any(fields: list[str], lookup: str, value: Any) -> Q:
    return Q(*((f"{field}__{lookup}", value) for field in fields), _connector=Q.OR)


class RecordFilter(django_filters.FilterSet):
    def valid_on(self, rows: Any, name: str, day: Any) -> Any:
        return rows.filter(Q(valid_to=None) | Q(valid_to__gte=day), valid_from__lte=day)

    def in_area(self, rows: Any, name: str, area: str) -> Any:
        """The rows in an area. A row is in the area of any of its nodes; with none, in its agent's."""
        if rows.model in (Agent, Node):
            return rows.filter(area=area)
        target = Node if _naming(rows.model, Node) else Agent
        codes = target.objects.current().filter(area=area).values(target.schema.key[0])
        return rows.filter(_any(_naming(rows.model, target), "in", codes))

    def naming(self, rows: Any, name: str, code: str) -> Any:
        return rows.filter(_any(_naming(rows.model, Agent if name == "agent" else Node), "iexact", code))


@cache
def filter_for(model: type[Record]) -> type[RecordFilter]:
    columns = model.schema.columns
    filters: dict[str, Any] = {
        "q": SearchFilter(*(column.field for column in columns if column.kind in (Kind.ID, Kind.TEXT))),
        "on": DateFilter(label=_("As of"), method="valid_on"),
        "area": django_filters.ChoiceFilter(label=_("Area"), choices=AREA_CHOICES, method="in_area"),
    }
    for name, target in (("agent", Agent), ("node", Node)):
        if _naming(model, target):
            filters[name] = django_filters.CharFilter(label=say_later(target.schema[name].label), method="naming")
    for column in columns:
        if column.name == "type":
            filters["type"] = django_filters.ChoiceFilter(label=say_later(column.label), choices=choices_of(column))
    return type(f"{model.__name__}Filter", (RecordFilter,), filters)
