"""The web application. With no Redis, it also runs the background jobs itself."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
application = get_wsgi_application()

if not settings.REDIS_URL:
    from portal.jobs.embedded import Worker

    Worker().start()
