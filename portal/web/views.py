"""The pages that belong to no one app."""

from typing import Any

from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext_lazy as _

from portal import __version__
from portal.discovery import app_modules
from portal.web.access import ANYONE, SIGNED_IN, allow
from portal.web.navigation import Pending, pending_for
from portal.web.pages import Page

_migrated: list[bool] = []


@allow(ANYONE)
def health(request: HttpRequest) -> JsonResponse:
    """Tell a monitor whether the portal can serve: 200 once the database answers and is migrated."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
        if not _migrated:
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                return JsonResponse({"status": "not migrated"}, status=503)
            _migrated.append(True)
    except DatabaseError:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok", "version": __version__})


class Desk(Page):
    """A user's home: what it must do next, and its own position."""

    roles = SIGNED_IN
    template_name = "web/desk.html"
    title = _("My desk")

    @property
    def lede(self) -> str:
        return str(self.user.organisation)

    def pending(self) -> list[Pending]:
        return pending_for(self.user)

    def panels(self) -> list[Any]:
        """Each app's `panel(request)`: a piece of rendered HTML, or nothing."""
        makers = [module.panel for module in app_modules("menu") if hasattr(module, "panel")]
        return [panel for make in makers if (panel := make(self.request))]
