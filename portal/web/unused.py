"""Finds the parameters and fields of an API request that its route did not use, so that the answer can name them."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from portal.problems import Problem
from portal.text import Text

_PARAMETER = Text("This parameter was not used.", "Este parámetro no se usó.")
_FIELD = Text("This field was not used.", "Este campo no se usó.")
_SPELLING = Text("Check its name in the API's reference.", "Revise su nombre en la referencia de la API.")
_REPEATED = Text(
    "This parameter was given several times, and only its last value was used.",
    "Este parámetro se indicó varias veces, y solo se usó su último valor.",
)
_ONCE = Text("Give it once.", "Indíquelo una sola vez.")
_OF_ANY_ROUTE = ("csrfmiddlewaretoken", "date_order")
_LONGEST_NAME = 64


class WatchedQuery(QueryDict):
    """A query string that remembers which parameters were asked for. Whoever lists them answers for them all."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self.last_of: set[str] = set()
        self.all_of: set[str] = set()
        super().__init__(*arguments, **options)
        self.all_of.clear()

    def __getitem__(self, name: str) -> Any:
        self.last_of.add(name)
        return super().__getitem__(name)

    def getlist(self, key: str, default: Any = None) -> Any:
        self.all_of.add(key)
        return super().getlist(key, default)

    def __iter__(self) -> Iterator[str]:
        self.all_of.update(super().__iter__())
        return super().__iter__()

    def lists(self) -> Any:
        self.all_of.update(super().__iter__())
        return super().lists()

    def copy(self) -> "WatchedQuery":
        """What is asked of the copy counts as asked of this one."""
        copied = WatchedQuery(mutable=True)
        for name, values in super().lists():
            copied.setlist(name, values)
        copied.last_of, copied.all_of = self.last_of, self.all_of
        return copied

    def unused(self) -> Iterator[Problem]:
        for name, values in super().lists():
            if name not in self.all_of and name not in self.last_of:
                yield Problem(_PARAMETER, _SPELLING, column=name[:_LONGEST_NAME])
            elif name not in self.all_of and len(set(values)) > 1:
                yield Problem(_REPEATED, _ONCE, column=name[:_LONGEST_NAME])


def unused_fields(sent: Any, fields: Mapping[str, Any], within: str = "") -> Iterator[Problem]:
    """What a body holds, at any depth, that none of the `fields` takes. A read-only field takes nothing."""
    if isinstance(sent, list):
        for item in sent:
            yield from unused_fields(item, fields, within)
    elif isinstance(sent, Mapping):
        for name in sent:
            if name not in fields or fields[name].read_only:
                if within or name not in _OF_ANY_ROUTE:
                    yield Problem(_FIELD, _SPELLING, column=f"{within}{name}"[:_LONGEST_NAME])
            elif isinstance(inner := getattr(fields[name], "child", fields[name]), serializers.Serializer):
                yield from unused_fields(sent[name], inner.fields, f"{within}{name}.")
