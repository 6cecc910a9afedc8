"""The pages that belong to no one app."""

from typing import Any

from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext_lazy as _

from portal import __version__, clock
from portal.web import moments
from portal.web.access import ANYONE, SIGNED_IN, allow
from portal.web.desk import Pending, Shortcut, panels_for, pending_for, shortcuts_for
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

    def local_time(self) -> str:
        now = clock.now().astimezone(moments.zone_of(self.user))
        return f"{now:%d/%m/%Y %H:%M} ({moments.offset(now)})"

    def pending(self) -> list[Pending]:
        return pending_for(self.user)

    def shortcuts(self) -> list[Shortcut]:
        return shortcuts_for(self.user)

    def panels_above(self) -> list[Any]:
        return panels_for(self.request, above=True)

    def panels(self) -> list[Any]:
        return panels_for(self.request)
