"""The routes that anybody may read: what a call announces, and its result once published."""

from functools import cache, cached_property
from typing import Any

import pandas as pd
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework import serializers
from rest_framework.response import Response

from auctions.rights import sealed_bids
from auctions.rights import serializers as shapes
from auctions.rights.models import Bid, Call
from auctions.rights.views.calls import ANNOUNCED
from auctions.rights.views.results import TABLES, published_table
from portal.tables.day import NODES
from portal.tables.schema import Schema
from portal.web.access import ANYONE
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import TableRows, serializer_for

_SCHEMAS = {schema.name: schema for schema in ANNOUNCED} | TABLES


class CallRoute(Route):
    filter_backends: Any = ()

    @cached_property
    def call(self) -> Call:
        return get_object_or_404(Call.objects.visible_to(self.request.user), code=self.kwargs["code"])


class TableRoute(ListRoute):
    def frame(self) -> pd.DataFrame:
        raise NotImplementedError

    def get_queryset(self) -> Any:
        return TableRows(self.frame())


@cache
def row_serializer(name: str) -> type[serializers.Serializer]:
    schema = _SCHEMAS[name]
    month = {"month": serializers.DateField(format="%Y-%m")} if "month" in schema.fields else {}
    return serializer_for(schema, f"Call{name.title().replace('_', '')}Row", **month)


class PublicCalls(ListRoute):
    """The announced calls for transmission rights."""

    roles = ANYONE
    queryset = Call.objects.public().select_related("result")
    serializer_class = shapes.CallSerializer


class PublicCall(DetailRoute):
    """A call's terms and, once it is published, its revenue and its `run.json`."""

    roles = ANYONE
    queryset = Call.objects.public()
    serializer_class = shapes.CallSerializer
    lookup_field = "code"


class Minimum(CallRoute):
    """The least amount that the call accepts for a path, unless minimums are waived. Nothing is stored."""

    roles = ANYONE
    serializer_class = shapes.BidPathSerializer

    def post(self, request: Any, code: str) -> Response:
        known, asked = set(self.call.announced(NODES)["node"]), self.validated(shapes.BidPathSerializer)
        for end in ("injection_node", "withdrawal_node"):
            serializers.ChoiceField(sorted(known)).run_validation(asked[end])
        (cents,) = sealed_bids.minimums(self.call, [(asked["injection_node"], asked["withdrawal_node"], asked["kw"])])
        return Response(self.get_serializer(asked | {"minimum_usd": cents}).data)


class Awards(ListRoute):
    """Each bid of a published call: its right, its monthly awards and payments, and the limit that stopped it."""

    roles = ANYONE
    serializer_class = shapes.BidOutcomeSerializer
    filterset_fields = ("agent",)

    def get_queryset(self) -> Any:
        return (
            Bid.objects.published()
            .filter(call__code=self.kwargs.get("code"))
            .prefetch_related("awards")
            .order_by("serial")
        )


def _table_route(schema: Schema) -> Any:
    class Table(CallRoute, TableRoute):
        __doc__ = f"{schema.title.en} of a call{'' if schema in ANNOUNCED else ', once its result is published'}."
        roles = ANYONE
        serializer_class = row_serializer(schema.name)

        def frame(self) -> pd.DataFrame:
            if schema in ANNOUNCED:
                return self.call.announced(schema)
            if not self.call.result:
                raise Http404
            return published_table(self.call.result, schema.name)

    slug = schema.name.replace("_", "-")
    return path(f"public/calls/<slug:code>/{slug}/", Table.as_view(), name=f"public-call-{slug}")


urlpatterns = [
    path("public/calls/", PublicCalls.as_view(), name="public-calls"),
    path("public/calls/<slug:code>/", PublicCall.as_view(), name="public-call"),
    path("public/calls/<slug:code>/minimum/", Minimum.as_view(), name="public-call-minimum"),
    path("public/calls/<slug:code>/awards/", Awards.as_view(), name="public-call-awards"),
    *map(_table_route, _SCHEMAS.values()),
]
