"""A run's page, where EOR watches, reviews and publishes it, and where anyone later sees what a redispatch changed."""

from datetime import timedelta
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.predispatch.calc.tables import COMMITMENTS, CONSTRAINTS, INVALIDATED, PRICES, REDUCTIONS, SHORTFALLS
from auctions.record import naming_inputs
from portal import clock
from portal.accounts.models import Role
from portal.archives import zipped
from portal.days import embargo, gate
from portal.days.models import Run, RunFile
from portal.steps.pages import StepButton, StepPage
from portal.text import Text
from portal.web.access import ANYONE, SIGNED_IN, role_of
from portal.web.columns import DateFilter
from portal.web.downloads import attachment
from portal.web.pages import Download, Link, ListPage, Page
from settlement.charges.calc.tables import CHARGES
from settlement.daily import steps
from settlement.daily.calc import differences
from settlement.daily.flags import by_importance, flags_of, overloads_of, with_details
from settlement.daily.publication import LONGEST_REASON, staleness

CHECKS = {
    "nodal_balance": _("Energy balances at every node"),
    "limits": _("No limit is exceeded"),
    "power_flow": _("Flows follow the network's physics"),
    "offers_agree_with_prices": _("Every offer is consistent with its price"),
    "prices_have_a_cause": _("Every price has a cause in an offer or a limit"),
    "books_balance": _("The books balance to the cent"),
}


def changes(run: Run) -> list[tuple[Any, Any]]:
    """Each table of differences from the version that the run replaces, with its schema."""
    if not run.previous or run.state == Run.State.SOLVING:
        return []
    return [
        (schema, compare(run.previous.table(source), run.table(source)))
        for schema, compare, source in (
            (differences.PRICE_MOVES, differences.price_changes, PRICES),
            (differences.ENERGY, differences.energy_changes, COMMITMENTS),
            (differences.MONEY, differences.money_changes, CHARGES),
        )
    ]


def files_of(run: Run, part: str, user: Any) -> HttpResponse:
    """The case as it went in is for EOR and CRIE only: it has the guarantee balances.

    So is every part during the embargo: the results say which blocks set each price.
    """
    if not (files := run.stored(part)):
        raise Http404
    if part == RunFile.Part.CASE and not user.is_regional:
        raise PermissionDenied
    embargo.require_lifted(run.date, user)
    contents = {name: file.read() for name, file in files.items()}
    if part == RunFile.Part.RESULTS and not user.is_regional:
        contents = naming_inputs(contents, {name: file.sha256 for name, file in run.stored("admitted").items()})
    return attachment(zipped(contents), f"{run.date}-{run.pk}-{part}.zip")


class OnRun:
    request: HttpRequest
    kwargs: dict[str, Any]

    @cached_property
    def run(self) -> Run:
        runs = Run.objects.visible_to(self.request.user).select_related("job", "previous")
        return get_object_or_404(runs, pk=self.kwargs["pk"])


class RunTable(tables.Table):
    date = tables.DateColumn(linkify=True)

    class Meta:
        model = Run
        fields = ("date", "state", "rules", "created_at", "published_at", "reason")

    def render_state(self, record: Run) -> str:
        return render_to_string("runs/state.html", {"run": record})


class RunFilter(django_filters.FilterSet):
    first = DateFilter("date", "gte", label=_("First day"))
    last = DateFilter("date", "lte", label=_("Last day"))

    class Meta:
        model = Run
        fields = ("first", "last", "state")


class RunList(ListPage):
    roles = SIGNED_IN
    title = _("Runs")
    lede = _("Every predispatch and redispatch. A published version is never changed: a later one replaces it.")
    queryset = Run.objects.select_related("job").defer("summary", "sources")
    table_class = RunTable
    filterset_class = RunFilter

    def actions(self) -> list[Link]:
        return [Link(_("Run a range of days"), reverse("runs:range"))] if self.user.role == Role.EOR else []


class RunPage(OnRun, Page):
    roles = ANYONE
    template_name = "runs/run.html"

    @property
    def title(self) -> str:
        text = _("Redispatch of %(day)s") if self.run.previous else _("Predispatch of %(day)s")
        return text % {"day": f"{self.run.date:%d/%m/%Y}"}

    def back(self) -> Link | None:
        role = role_of(self.request.user)
        if role == Role.EOR:
            return steps.to_board(self.run.date)
        return Link(_("Runs"), reverse("runs:list")) if role in SIGNED_IN else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run, moved = self.run, changes(self.run)
        reductions, limits = run.table(REDUCTIONS), run.table(CONSTRAINTS)
        tables = [
            (
                REDUCTIONS,
                reductions[reductions["decisive"]],
                "period contract constraint required_initial_mw required_final_mw",
            ),
            (CONSTRAINTS, limits[limits["binding"] != ""], "period constraint flow_mw min_mw max_mw shadow_price"),
            (INVALIDATED, run.table(INVALIDATED), ""),
            (SHORTFALLS, run.table(SHORTFALLS), ""),
        ]
        broken = ["limits"] if overloads_of(run) else []
        elsewhere = set(moved[0][1]["period"]) - set(run.periods) if moved and run.periods else ()
        return super().get_context_data(
            run=run,
            stale=staleness(run),
            embargo=embargo.reason(run.date, self.request.user),
            checks=[(CHECKS.get(name, name), name in broken) for name in run.summary.get("checks", ())],
            flags=with_details(flags_of(run), self.user),
            warnings=by_importance(run.warnings),
            partial=run.has_failed and bool(run.stored(RunFile.Part.PARTIAL)),
            changes=moved,
            elsewhere=sorted(elsewhere),
            tables=[table for table in tables if len(table[1])],
        )


class Reopen(StepPage):
    step = steps.REOPEN
    template_name = "runs/reopen.html"

    def warning(self) -> Text | None:
        return gate.exposure(self.kwargs["day"], clock.now() + timedelta(days=1))


class Publish(StepButton):
    step = steps.PUBLISH

    def perform(self) -> str:
        return self.take({"reason": self.request.POST.get("reason", "")[:LONGEST_REASON]})


class RunFiles(OnRun, Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, part: str, **kwargs: Any) -> HttpResponse:
        return files_of(self.run, part, self.user)
