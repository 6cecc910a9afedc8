"""Tables on pages and in the API, and the blank ones that people fill in."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, path, reverse
from rest_framework.response import Response

from portal.steps.columns import names_of
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.text import Text
from portal.web.downloads import attachment
from portal.web.language import language, say, say_later
from portal.web.pages import Download
from portal.web.rest import Route
from portal.web.schemas import TableRows, serializer_for


def choices(names: Mapping[str, Text]) -> list[tuple[str, Any]]:
    """For a model's or a form's field."""
    return [(code, say_later(text)) for code, text in names.items()]


def worded(schema: Schema, frame: pd.DataFrame) -> pd.DataFrame:
    """For `{% frame_table %}`: the frame with each choice's name in place of its code."""
    names = {c.field: {code: say(text) for code, text in names_of(c).items()} for c in schema.columns}
    return frame.assign(**{field: frame[field].replace(words) for field, words in names.items() if words})


def tabs(request: HttpRequest, *entries: tuple[Any, str]) -> list[tuple[Any, str, bool]]:
    """For operations/tabs.html, from each tab's label and route."""
    return [(label, reverse(route), reverse(route) == request.path) for label, route in entries]


def named(schemas: Sequence[Schema], name: str) -> Schema:
    for schema in schemas:
        if schema.name == name:
            return schema
    raise Http404


class Blank(Download):
    """One of `schemas` as a file to fill in."""

    schemas: Sequence[Schema] = ()

    def get(self, request: HttpRequest, name: str, extension: Any) -> HttpResponse:
        return attachment(template(named(self.schemas, name), language(), form=extension), f"{name}.{extension}")


class FrameRoute(Route):
    """Pages through the table that `frame` returns."""

    filter_backends = ()

    def frame(self) -> pd.DataFrame:
        raise NotImplementedError

    def list(self) -> Response:
        rows: Any = TableRows(self.frame())
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)

    def get(self, request: Any, **kwargs: Any) -> Response:
        return self.list()


def table_route(
    app: str, root: str, base: type[Route], schema: Schema, rows: Callable[[Any, Schema, Any], pd.DataFrame]
) -> URLPattern:
    """One table of a record of `base`'s queryset. `rows` is given the record, the schema and the user."""
    title = f"{app}_{schema.name}".title().replace("_", "")
    members = {
        "__doc__": f"{schema.title.en}.",
        "serializer_class": serializer_for(schema, title),
        "frame": lambda route: rows(route.get_object(), schema, route.user),
    }
    view: Any = type(title, (FrameRoute, base), members)
    return path(f"{root}/<id:pk>/{schema.name}/", view.as_view(), name=f"{app}-{schema.name}")
