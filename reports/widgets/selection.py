"""The filters of a public page, which live in its address."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.market import AREAS, PERIODS
from portal.text import Text
from portal.web.forms import DateField
from portal.web.language import say
from reports.widgets.calc.spans import Span, month_end
from reports.widgets.names import IN_WORDS, STANDINGS, VINTAGES

LABELS = {
    "first": Text("First day", "Primer día"),
    "last": Text("Last day", "Último día"),
    "day": Text("Day", "Día"),
    "month": Text("Month", "Mes"),
    "period": Text("Hour", "Hora"),
    "area": Text("Country", "País"),
    "origin": Text("Country of origin", "País de origen"),
    "vintage": Text("Kind", "Clase"),
    "holder": Text("Holder", "Titular"),
    "right": Text("Right", "Derecho"),
    "constraint": Text("Limit", "Restricción"),
    "node": Text("Node", "Nodo"),
    "agent": Text("Agent", "Agente"),
    "concept": Text("Concept", "Concepto"),
    "reference": Text("Contract, right or offer", "Contrato, derecho u oferta"),
    "cause": Text("Cause", "Causa"),
    "standing": Text("Standing", "Situación"),
    "call_code": Text("Call", "Convocatoria"),
}
DATES = ("first", "last", "day", "month")
NOT_STATED = "-"
"""Stands in an address for a blank value, such as no cause. Leaving the filter out would mean any value."""
_FIXED: dict[str, Iterable[Any]] = {
    "area": AREAS,
    "origin": AREAS,
    "period": PERIODS,
    "vintage": VINTAGES,
    "standing": STANDINGS,
}
_ALL = Text("All", "Todos")


def address(route: str, *arguments: Any, **query: Any) -> str:
    """A route's address with a query, less what is blank."""
    given = "&".join([_parameter(name, str(value)) for name, value in query.items() if value not in (None, "")])
    return _path(route, *arguments) + (f"?{given}" if given else "")


@lru_cache(maxsize=4096)
def _parameter(name: str, value: str) -> str:
    return urlencode({name: value})


@lru_cache(maxsize=4096)
def _path(route: str, *arguments: Any) -> str:
    return reverse(route, args=arguments)


def in_words(name: str, value: Any) -> str:
    return IN_WORDS.get(name, str)(value) if value != "" else say(Text("Not stated", "No indicada"))


@dataclass(frozen=True)
class Selection:
    """What a reader has chosen to see: a span of days, and the other filters."""

    span: Span
    chosen: Mapping[str, Any] = field(default_factory=dict)
    """The other filters that have a value."""

    def narrowed(self, span: Span | None = None, **more: Any) -> "Selection":
        """The same selection with another span, or with more filters."""
        return replace(self, span=span or self.span, chosen={**self.chosen, **more})

    def only(self, *names: str) -> dict[str, Any]:
        """The chosen values of these filters alone."""
        return {name: value for name, value in self.chosen.items() if name in names}

    @property
    def query(self) -> dict[str, Any]:
        return {name: NOT_STATED if value == "" else value for name, value in self.chosen.items()}

    def address(self, route: str, *arguments: Any) -> str:
        return address(route, *arguments, first=self.span.first, last=self.span.last, **self.query)

    def rows_of(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows that match, by whichever filters are columns of the table."""
        for name, value in self.only(*frame.columns).items():
            frame = frame[frame[name] == value]
        return frame

    def __str__(self) -> str:
        filters = (f"{say(LABELS[name])}: {in_words(name, value)}" for name, value in self.chosen.items())
        return " · ".join([str(self.span), *filters])


class Filters(forms.Form):
    """The form that reads a page's filters from its address into a `selection`. Missing dates come from `usual`."""

    def __init__(self, query: Mapping[str, Any], names: Iterable[str], usual: Span) -> None:
        given = {name: query.get(name, "") for name in names}
        super().__init__(given, label_suffix="")
        self.usual = usual
        self.fields = {name: _field(name) for name in given}
        self.selection = self._selection() if self.is_valid() else None
        if self.selection:
            span = self.selection.span
            self.data = given | {
                "first": span.first,
                "last": span.last,
                "day": span.last,
                "month": f"{span.last:%Y-%m}",
            }

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", _("The last day cannot come before the first."))

    def offer(self, name: str, values: Iterable[Any], blank: Text = _ALL) -> None:
        """Show a filter as a list to pick from. What the address asks for is always in it."""
        if name == "month":
            months = sorted({*values, (self.selection.span if self.selection else self.usual).first}, reverse=True)
            self.fields[name].widget = forms.Select(choices=[(f"{m:%Y-%m}", f"{m:%m/%Y}") for m in months])
            return
        asked = self.selection.query.get(name, "") if self.selection else ""
        named = [(v, in_words(name, "" if v == NOT_STATED else v)) for v in sorted({*values, asked} - {""})]
        self.fields[name].widget = forms.Select(choices=[("", say(blank)), *named])

    def _selection(self) -> Selection:
        values = self.cleaned_data
        if month := values.get("month"):
            values = values | {"first": month, "last": month_end(month)}
        first, last = (values.get(name) or values.get("day") for name in ("first", "last"))
        last = last or max(self.usual.last, first or self.usual.last)
        first = first or Span.ending(last, self.usual.days).first
        given = {name: value for name, value in values.items() if name not in DATES and value not in (None, "")}
        return Selection(Span(first, last), {name: "" if v == NOT_STATED else v for name, v in given.items()})


def _field(name: str) -> forms.Field:
    options: dict[str, Any] = {"label": say(LABELS[name]), "required": False}
    if name == "month":
        return DateField(input_formats=["%Y-%m", "%m/%Y"], widget=forms.TextInput, **options)
    if name in DATES:
        return DateField(**options)
    if name in _FIXED:
        choices = [("", say(_ALL)), *((value, in_words(name, value)) for value in _FIXED[name])]
        return forms.TypedChoiceField(choices=choices, coerce=int if name == "period" else str, **options)
    return forms.CharField(max_length=500, **options)


def code_meant(typed: str, codes: pd.Series, names: pd.Series | None = None) -> str:
    """The code that a reader meant: the one typed, or else the first that differs only in case, or has that name."""
    if not (codes == typed).any():
        for words in (codes,) if names is None else (codes, names):
            if len(found := codes[words.str.casefold() == typed.casefold()]):
                return str(found.iloc[0])
    return typed
