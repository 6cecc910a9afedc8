"""A registry's rows as a table on a page."""

from functools import cache
from typing import Any

import django_tables2 as tables

from portal.registry.models import Record
from portal.registry.tables import dated
from portal.tables.schema import Column, Kind
from portal.web import display
from portal.web.language import say_later


class SchemaColumn(tables.Column):
    def __init__(self, column: Column, *, link: bool) -> None:
        style = "num" if column.kind in display.NUMERIC else "" if column.kind is Kind.TEXT else "nowrap"
        attrs = {"td": {"class": style}, "th": {"class": "num" if style == "num" else ""}}
        super().__init__(say_later(column.label), attrs=attrs, empty_values=(), linkify=link)
        self.column = column

    def render(self, value: Any) -> str:
        return display.cell(self.column, value)


@cache
def table_for(model: type[Record]) -> type[tables.Table]:
    columns = {c.field: SchemaColumn(c, link=c.name in model.schema.key) for c in dated(model.schema).columns}
    return type(f"{model.__name__}Table", (tables.Table,), columns)
