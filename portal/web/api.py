"""The API's description of itself, and its search."""

import threading
from typing import Any

from django.urls import path
from drf_spectacular.plumbing import set_query_parameters
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from portal.web.access import ANYONE
from portal.web.language import language
from portal.web.policies import HasRole
from portal.web.search_views import SearchRoute


class OpenApi(SpectacularAPIView):
    roles = ANYONE
    permission_classes = [HasRole]
    _generating = threading.Lock()
    """The generator keeps state in its classes, and fails when two threads run it at once."""

    def _get_schema_response(self, request: Any) -> Any:
        with self._generating:
            return super()._get_schema_response(request)


class Docs(SpectacularSwaggerSplitView):
    roles = ANYONE
    permission_classes = [HasRole]
    title = "Istmo · API"

    def _get_schema_url(self, request: Any) -> str:
        """The schema in the language of the pages, unless `lang` asks for the other."""
        return set_query_parameters(super()._get_schema_url(request), lang=request.GET.get("lang") or language())


urlpatterns = [path("schema/", OpenApi.as_view(), name="schema"), path("search/", SearchRoute.as_view(), name="search")]
