"""The API's defaults: who may call, how often, and how lists are paged."""

from typing import Any

from rest_framework import exceptions, pagination, parsers, permissions, throttling

from portal.web.access import may_use


class HasRole(permissions.BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        return may_use(request.user, view, request.method)


class Paging(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class JsonParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError from None


class RateLimit(throttling.UserRateThrottle):
    """One allowance for each user, and one for each stranger's address."""

    def allow_request(self, request: Any, view: Any) -> bool:
        self.scope = "user" if request.user.is_authenticated else "stranger"
        self.rate = self.get_rate()
        self.num_requests, self.duration = self.parse_rate(self.rate)
        return super().allow_request(request, view)
