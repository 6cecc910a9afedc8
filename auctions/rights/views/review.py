"""A clearing and its verification. Until it publishes the result, EOR sees totals and flows, and no bid."""

from collections import Counter
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from auctions.rights import publication
from auctions.rights.calc.case import of_month, rows_of
from auctions.rights.calc.results import ALLOCATIONS, TESTS, VERIFICATION
from auctions.rights.calc.run import findings
from auctions.rights.calc.summary import REVENUES
from auctions.rights.heatmap import heat_map, loading
from auctions.rights.models import Call, Clearing
from auctions.rights.reasons import limit_name
from auctions.rights.views.base import OfCall, Tab
from portal.accounts.models import Role
from portal.web.access import ANYONE, EOR
from portal.web.pages import Link, Page

ROWS_SHOWN = 100


def revenues(figures: dict[str, Any]) -> dict[str, int]:
    """The auction's revenue (IVDT), and its two readings, in cents."""
    return {name.removesuffix("_usd"): int(100 * Decimal(figures[name])) for name in REVENUES}


def verification_context(call: Call, cleared: Clearing, test: str) -> dict[str, Any]:
    test, table, awarded = test if test in TESTS else "", cleared.table(VERIFICATION), Counter[date]()
    for row in rows_of(cleared.table(ALLOCATIONS)):
        awarded[row.month] += row.kw
    months = zip(call.calendar, cleared.record["months"], strict=True)
    return {
        "record": cleared.record,
        "revenue": revenues(cleared.record),
        "findings": findings(cleared.record),
        "checked": len(table),
        "test": test,
        "tests": TESTS,
        "rows": heat_map(table, call.calendar, test),
        "months": [summary | revenues(summary) | {"month": month, "kw": awarded[month]} for month, summary in months],
    }


class ClearingPage(Tab, Page):
    roles = EOR
    tab = "clearing"
    template_name = "calls/clearing.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        call, latest = self.call, self.call.clearings.first()
        context: dict[str, Any] = {"call": call, "clearing": latest}
        if request.headers.get("HX-Request"):
            running = latest and latest.state == "running"
            return render(request, "calls/months.html", context) if running else HttpResponseClientRefresh()
        if latest and latest.record:
            context |= verification_context(call, latest, request.GET.get("test", ""))
            context["obstacle"] = call.is_closed and publication.obstacle(call, latest)
        return self.render_to_response(self.get_context_data(**context))


class VerificationPage(Tab, Page):
    roles = ANYONE
    tab = "verification"
    template_name = "calls/verification.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        call = self.published_call()
        assert call.result
        return super().get_context_data(
            call=call, **verification_context(call, call.result, self.request.GET.get("test", ""))
        )


class MonthPage(OfCall, Page):
    roles = ANYONE
    template_name = "calls/month.html"

    @property
    def title(self) -> str:
        return _("Verification of %(month)s") % {"month": f"{self.kwargs['month']:%m/%Y}"}

    def back(self) -> Link:
        return Link(self.call.code, self.url("verification" if self.call.result else "clearing"))

    @cached_property
    def cleared(self) -> Clearing:
        found = self.call.clearings.first() if self.role == Role.EOR else self.call.result
        if not (found and found.record and self.kwargs["month"] in self.call.calendar):
            raise Http404
        return found

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = of_month(self.cleared.table(VERIFICATION), self.kwargs["month"])
        lines = table.assign(loading=loading(table))[table["family"] == "line"]
        fullest = lines.sort_values("loading", ascending=False, kind="stable").head(ROWS_SHOWN)
        rows = rows_of(table[table["family"] != "line"]) + rows_of(fullest)
        return super().get_context_data(rows=[(limit_name(row.constraint), row) for row in rows], shown=ROWS_SHOWN)
