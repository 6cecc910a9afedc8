"""The web application. With no Redis, it also runs the background jobs itself."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from portal import startup
from portal.web.chunked import with_lengths

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
with startup.loading():  # Otherwise a page now and then waits while the collector searches every module.
    application = with_lengths(get_wsgi_application())
    get_resolver().url_patterns  # noqa: B018

if not settings.REDIS_URL:
    from portal.jobs.embedded import Worker

    Worker().start()
