"""The filters of the API's lists. A value that a filter cannot use is refused, since the whole list would mislead."""

from collections.abc import Collection
from typing import Any

from django_filters import BooleanFilter
from django_filters.rest_framework import DjangoFilterBackend

from portal.problems import BadInput, Problem
from portal.tables.faults import shown
from portal.text import Text

_UNKNOWN = Text("«{value}» is not a value that this filter takes.", "«{value}» no es un valor que admita este filtro.")
_TRUE_OR_FALSE = Text("Write true or false, or leave it out.", "Escriba true o false, u omítalo.")
_ANSWERS = {"true": True, "1": True, "false": False, "0": False, "": None}


def one_of(query: Any, name: str, choices: Collection[str], remedy: Text) -> str:
    """The value that a query gives a filter, or blank if it gives none. Any but the `choices` is bad input."""
    value = query.get(name, "")
    if value and value not in choices:
        raise BadInput([Problem(_UNKNOWN.format(value=shown(value)), remedy, column=name)])
    return value


def yes_or_no(query: Any, name: str) -> bool | None:
    """The answer that a query gives a filter that is true or false, in any case. None if it gives none."""
    return _ANSWERS[one_of({name: query.get(name, "").lower()}, name, _ANSWERS, _TRUE_OR_FALSE)]


class FilterBackend(DjangoFilterBackend):
    """django-filter alone takes `?open=maybe`, and on some lists `?open=1`, for no filter at all."""

    def get_filterset(self, request: Any, queryset: Any, view: Any) -> Any:
        if (filterset := super().get_filterset(request, queryset, view)) is not None:
            filterset.data = filterset.data.copy()
            for name, declared in filterset.filters.items():
                if isinstance(declared, BooleanFilter) and (answer := yes_or_no(filterset.data, name)) is not None:
                    filterset.data[name] = str(answer).lower()
        return filterset
