"""The API's description of itself."""

from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from portal.web.access import ANYONE
from portal.web.policies import HasRole


class OpenApi(SpectacularAPIView):
    roles = ANYONE
    permission_classes = [HasRole]


class Docs(SpectacularSwaggerSplitView):
    roles = ANYONE
    permission_classes = [HasRole]


urlpatterns = [path("schema/", OpenApi.as_view(), name="schema")]
