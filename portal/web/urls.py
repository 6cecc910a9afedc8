from django.urls import path
from django.views.i18n import set_language

from portal.web import views
from portal.web.access import ANYONE, allow
from portal.web.api import Docs
from portal.web.search_views import SearchPage

app_name = "web"
urlpatterns = [
    path("healthz", views.health, name="health"),
    path("language/", allow(ANYONE)(set_language), name="language"),
    path("desk/", views.Desk.as_view(), name="desk"),
    path("search/", SearchPage.as_view(), name="search"),
    path("api/docs/", Docs.as_view(url_name="api:schema"), name="api-docs"),
]
