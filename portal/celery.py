"""Where `celery --app portal` finds its app."""

from portal.jobs.broker import app

__all__ = ["app"]
