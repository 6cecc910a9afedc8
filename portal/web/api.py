"""The API's description of itself, and its search."""

import threading
from typing import Any, ClassVar

from django.conf import settings
from django.urls import path
from django.utils.translation import get_language
from drf_spectacular.plumbing import set_query_parameters
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.response import Response

from portal.web.access import ANYONE
from portal.web.language import language
from portal.web.policies import HasRole
from portal.web.search_views import SearchRoute


class OpenApi(SpectacularAPIView):
    roles = ANYONE
    permission_classes = [HasRole]
    _generating = threading.Lock()
    """The generator keeps state in its classes, and fails when two threads run it at once."""
    _schemas: ClassVar[dict[str, Any]] = {}
    """By language. It is the same for every reader, and takes most of a second to make."""

    def _get_schema_response(self, request: Any) -> Any:
        if self._get_version_parameter(request) or (spoken := get_language()) not in dict(settings.LANGUAGES):
            with self._generating:
                return super()._get_schema_response(request)
        with self._generating:
            if spoken not in self._schemas:
                self._schemas[spoken] = super()._get_schema_response(request).data
        disposition = f'inline; filename="{self._get_filename(request, None)}"'
        return Response(self._schemas[spoken], headers={"Content-Disposition": disposition})


class Docs(SpectacularSwaggerSplitView):
    roles = ANYONE
    permission_classes = [HasRole]
    title = "Istmo · API"

    def _get_schema_url(self, request: Any) -> str:
        """The schema in the language of the pages, unless `lang` asks for the other."""
        return set_query_parameters(super()._get_schema_url(request), lang=request.GET.get("lang") or language())


urlpatterns = [path("schema/", OpenApi.as_view(), name="schema"), path("search/", SearchRoute.as_view(), name="search")]
