"""Bases and fields for API routes. Quantities travel as exact decimal strings, in MW and USD."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any, cast
from urllib.parse import quote

from drf_spectacular.utils import extend_schema_field
from rest_framework import generics, mixins, serializers
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.permissions import SAFE_METHODS

from portal.problems import Problem
from portal.web.access import ANYONE, NOBODY, AuthUser, Roles
from portal.web.errors import shown
from portal.web.language import say
from portal.web.openapi import ProblemSerializer
from portal.web.unread import refuse_stray_files
from portal.web.unused import WatchedQuery, unused_fields

_MOST_NAMED = 20


class Route(generics.GenericAPIView):
    """An address of the API. Name its `roles`. With a `queryset`, the rows are those of its `visible_to(user)`."""

    roles: Roles = NOBODY
    write_roles: Roles | None = None
    _fields: Mapping[str, Any] = {}
    """Those of the serializers that have read the body."""

    def initialize_request(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        request.GET = self._query = WatchedQuery(request.META.get("QUERY_STRING", "").encode("latin-1", "replace"))
        return super().initialize_request(request, *args, **kwargs)

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        """Name what was sent and not used: in a header, and as `unread` if the answer is an object."""
        if response.status_code < 400 and (unused := list(dict.fromkeys(islice(self._unused(), _MOST_NAMED)))):
            response["Istmo-Unread"] = ",".join(quote(problem.column)[:64] for problem in unused)
            if isinstance(answer := getattr(response, "data", None), dict):
                response.data = {**answer, "unread": [*answer.get("unread", ()), *map(shown, unused)]}
        return super().finalize_response(request, response, *args, **kwargs)

    def _unused(self) -> Iterator[Problem]:
        yield from self._query.unused()
        if self.request.method not in SAFE_METHODS:
            with suppress(ParseError, UnsupportedMediaType):  # Only a route that takes no body gets this far with one.
                yield from unused_fields(self.request.data, self._fields)

    @property
    def user(self) -> AuthUser:
        return cast(AuthUser, self.request.user)

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return rows.none() if getattr(self, "swagger_fake_view", False) else rows.visible_to(self.request.user)

    def validated(self, serializer: type[serializers.Serializer], partial: bool = False) -> dict[str, Any]:
        """The request's body, checked by a serializer."""
        body = serializer(data=self.request.data, partial=partial, context=self.get_serializer_context())
        refuse_stray_files(self.request.FILES, body.fields)
        self._fields = {**self._fields, **body.fields}
        body.is_valid(raise_exception=True)
        return body.validated_data


class OpenRoute(Route):
    roles = ANYONE
    filter_backends = ()

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        # Any site's scripts may read it. A browser sends them no cookies, so they get only what a stranger does.
        response["Access-Control-Allow-Origin"] = "*"
        return super().finalize_response(request, response, *args, **kwargs)


class ListRoute(mixins.ListModelMixin, Route):
    def get(self, request: Any, **kwargs: Any) -> Any:
        return self.list(request)


class DetailRoute(mixins.RetrieveModelMixin, Route):
    def get(self, request: Any, **kwargs: Any) -> Any:
        return self.retrieve(request)


class ScaledField(serializers.DecimalField):
    """A decimal outside, a whole number of its smallest unit inside."""

    places = 0

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 15, "decimal_places": self.places} | options)

    def to_representation(self, value: Any) -> Any:
        return super().to_representation(Decimal(int(value)).scaleb(-self.places))

    def run_validation(self, *args: Any) -> Any:
        value = super().run_validation(*args)
        return int(value.scaleb(self.places)) if isinstance(value, Decimal) else value


class UsdField(ScaledField):
    places = 2


class MwField(ScaledField):
    places = 3


class TextField(serializers.CharField):
    """A bilingual `Text`, or one stored as JSON, in the request's language."""

    def to_representation(self, value: Any) -> str:
        return say(value)


@extend_schema_field(ProblemSerializer(many=True))
class ProblemsField(serializers.ReadOnlyField):
    """A list of problems stored as JSON."""

    def to_representation(self, value: Any) -> list[dict[str, Any]]:
        return [shown(Problem.from_json(problem)) for problem in value]


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)
