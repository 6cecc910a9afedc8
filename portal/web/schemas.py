"""Forms, serializers and API rows made from a table's schema, so that its columns are declared only once."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from django import forms as django_forms
from django.core.paginator import Page, Paginator
from django.utils.functional import lazy
from rest_framework import serializers

from portal.tables.schema import DECIMALS, Column, Kind, Schema
from portal.web import display, forms, rest
from portal.web.language import say_later

# For each kind of column: its form field, its serializer field, and the options of both.
_FIELDS: dict[Kind, tuple[Any, Any, dict[str, Any]]] = {
    Kind.ID: (django_forms.CharField, serializers.CharField, {"max_length": 64}),
    Kind.TEXT: (django_forms.CharField, serializers.CharField, {"max_length": 200}),
    Kind.CHOICE: (django_forms.ChoiceField, serializers.ChoiceField, {}),
    Kind.YES_NO: (django_forms.BooleanField, serializers.BooleanField, {"required": False}),
    Kind.INTEGER: (django_forms.IntegerField, serializers.IntegerField, {"max_value": 2**31 - 1}),
    Kind.PERIOD: (django_forms.IntegerField, serializers.IntegerField, {"min_value": 0, "max_value": 23}),
    Kind.NUMBER: (django_forms.FloatField, serializers.FloatField, {}),
    Kind.MW: (forms.MwField, rest.MwField, {}),
    Kind.PRICE: (forms.UsdField, rest.UsdField, {}),
    Kind.USD: (forms.UsdField, rest.UsdField, {}),
    Kind.DATE: (forms.DateField, serializers.DateField, {}),
    Kind.MONTH: (forms.DateField, serializers.DateField, {}),
    Kind.TIMESTAMP: (forms.DateTimeField, serializers.DateTimeField, {}),
}


def _options(column: Column) -> dict[str, Any]:
    bounds = {"min_value": column.minimum, "max_value": column.maximum}
    exact = column.kind in DECIMALS
    given = {name: Decimal(str(bound)) if exact else bound for name, bound in bounds.items() if bound is not None}
    return {"label": say_later(column.label), "required": not column.optional} | _FIELDS[column.kind][2] | given


def choices_of(column: Column) -> list[tuple[str, Any]]:
    return [(value, lazy(display.cell, str)(column, value)) for value in column.choices]


def form_field(column: Column) -> django_forms.Field:
    options = _options(column)
    if column.kind is Kind.CHOICE:
        options["choices"] = [("", display.MISSING), *choices_of(column)]
    return _FIELDS[column.kind][0](**options)


def form_for(schema: Schema) -> type[django_forms.Form]:
    """A form for one row. Its fields are named as in memory, and `cleaned_data` is in memory units."""
    return type("RowForm", (django_forms.Form,), {column.field: form_field(column) for column in schema.columns})


def serializer_for(schema: Schema, name: str, **extra: Any) -> type[serializers.Serializer]:
    """A serializer for one row: the API has the file's names and units (MW, USD), and the code gets kW and cents."""
    fields = {}
    for column in schema.columns:
        options = _options(column)
        if column.kind is Kind.CHOICE:
            options["choices"] = list(column.choices)
        if column.field != column.name:
            options["source"] = column.field
        if column.optional and column.kind is not Kind.YES_NO:
            options["allow_blank" if column.dtype == "str" else "allow_null"] = True
        fields[column.name] = _FIELDS[column.kind][1](help_text=column.meaning or None, **options)
    return type(f"{name}Serializer", (serializers.Serializer,), fields | extra)


class TableRows:
    """A table as a sequence of plain dictionaries, made only for the slice that a page asks for."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, part: slice) -> list[dict[str, Any]]:
        return records(self.frame.iloc[part])

    def page(self, number: str | None, size: int) -> Page:
        rows: Any = self
        return Paginator(rows, size).get_page(number)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as dictionaries of Python values, with None for what is missing."""
    names, cells = list(frame.columns), frame.to_numpy(object, copy=True)
    cells[pd.isna(cells)] = None
    return [
        {name: cell.item() if isinstance(cell, np.generic) else cell for name, cell in zip(names, row, strict=True)}
        for row in cells.tolist()
    ]
