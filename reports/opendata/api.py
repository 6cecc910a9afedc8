"""The API of the open datasets."""

import json
from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.web.downloads import attachment
from portal.web.language import say
from portal.web.rest import OpenRoute
from reports.opendata.catalogue import DATA_SETS, data_set
from reports.opendata.dataset import DataSet
from reports.opendata.definitions import defined
from reports.opendata.formats import FORMATS, to_json
from reports.opendata.parameters import read_query

_PARAMETERS = [
    OpenApiParameter("name", str, "path", enum=list(DATA_SETS)),
    OpenApiParameter(
        "first", OpenApiTypes.DATE, description="The first day. With no dates, a day's table gives the latest."
    ),
    OpenApiParameter("last", OpenApiTypes.DATE, description="The last day, inclusive."),
    OpenApiParameter("version", str, description="For a day's table: a number, `latest` (the default) or `all`."),
]


class OpenColumnSerializer(serializers.Serializer):
    name = serializers.CharField()
    type = serializers.CharField()
    title = serializers.CharField()
    meaning = serializers.CharField()
    nullable = serializers.BooleanField()
    filter = serializers.BooleanField(help_text="It can be given as a parameter, to keep the rows that equal it.")


class OpenDataSetSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField()
    versioned = serializers.BooleanField()
    page = serializers.URLField()
    rows = serializers.URLField()
    files = serializers.DictField(child=serializers.URLField())
    columns = OpenColumnSerializer(many=True)


class OpenRowSerializer(serializers.Serializer):
    """A row has the columns of its data set."""

    date = serializers.DateField(required=False)


class Catalogue(OpenRoute):
    """Every open data set, with its columns and its addresses."""

    @extend_schema(operation_id="public_data_sets", responses=OpenDataSetSerializer(many=True))
    def get(self, request: Any) -> Response:
        return self.get_paginated_response(
            [self._described(data) for data in self.paginate_queryset([*DATA_SETS.values()]) or ()]
        )

    def _described(self, data: DataSet) -> dict[str, Any]:
        def url(route: str, *more: str) -> str:
            return self.request.build_absolute_uri(reverse(route, args=[data.name, *more]))

        return {
            "name": data.name,
            "title": say(data.title),
            "description": say(data.about),
            "versioned": data.versioned,
            "page": url("opendata:set"),
            "rows": url("api:open-rows"),
            "files": {form: url("api:open-file", form) for form in FORMATS},
            "columns": defined(data),
        }


class Rows(OpenRoute):
    """A data set's rows, a page at a time. Any column that the catalogue marks as a filter is a parameter too."""

    @extend_schema(operation_id="public_data_rows", parameters=_PARAMETERS, responses=OpenRowSerializer(many=True))
    def get(self, request: Any, name: str) -> Response:
        data = data_set(name)
        rows = data.read(
            read_query(data, request.query_params, also=("page", "page_size", "format"), reader=request.user)
        )
        page = self.paginate_queryset(range(len(rows))) or []
        part = rows[page[0] : page[-1] + 1] if page else rows[:0]
        return self.get_paginated_response(json.loads(to_json(data.schema, data.completed(part))))


class File(OpenRoute):
    """All the rows asked for, in one file. `X-Total-Count` says how many. Too many are refused, never cut short."""

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        operation_id="public_data_file",
        parameters=[*_PARAMETERS, OpenApiParameter("extension", str, "path", enum=list(FORMATS))],
        responses={(200, kind.partition(";")[0]): OpenApiTypes.BINARY for _, kind in FORMATS.values()},
    )
    def get(self, request: Any, name: str, extension: str) -> HttpResponse:
        if extension not in FORMATS:
            raise Http404
        data, (write, kind) = data_set(name), FORMATS[extension]
        rows = data.completed(data.read(read_query(data, request.query_params, reader=request.user))[:])
        days = [str(day) for day in dict.fromkeys(rows["date"].iloc[[0, -1]])] if len(rows) and "date" in rows else []
        response = attachment(write(data.schema, rows), "-".join(["istmo", name, *days]) + f".{extension}")
        response["Content-Type"], response["X-Total-Count"] = kind, len(rows)
        return response


urlpatterns = [
    path("public/data/", Catalogue.as_view(), name="open-sets"),
    path("public/data/<slug:name>/", Rows.as_view(), name="open-rows"),
    path("public/data/<slug:name>.<slug:extension>", File.as_view(), name="open-file"),
]
