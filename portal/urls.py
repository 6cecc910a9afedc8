"""Every app's pages, and its API routes under /api/v1/."""

from django.urls import include, path

from portal.discovery import app_modules
from portal.web import errors

api = [route for module in app_modules("api") for route in getattr(module, "urlpatterns", ())]

urlpatterns = [
    path("api/v1/", include((api, "api"))),
    *(path("", include(module.__name__)) for module in app_modules("urls")),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error
