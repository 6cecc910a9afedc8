"""The pages of what-if scenarios, and of who gains in each."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import Max, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.models import Role
from portal.days.models import Run
from portal.jobs.models import Job
from portal.steps.pages import StepPage
from portal.text import Text
from portal.web import display
from portal.web.access import SIGNED_IN
from portal.web.charts import ACCENT
from portal.web.language import say
from portal.web.pages import Download, Link, ListPage, Page
from reports.dashboards import figures, findings
from reports.scenarios import lookups, steps
from reports.scenarios.calc.variation import LIMIT_CHANGES, LINE_CHANGES
from reports.scenarios.models import Scenario
from reports.scenarios.outcome import GAIN, ScenarioResults
from reports.widgets.listings import Headline, Listing
from reports.widgets.selection import address
from settlement.ledger.calc.entries import CGC, Account

_LOSS = "#b9812b"
_MOST_GAINED, _MOST_LOST = Text("Greatest gain", "Mayor ganancia"), Text("Greatest loss", "Mayor pérdida")
_TERMS = ("name", "first", "last", "rules", "rights", "limits", "lines", "exempt_share_as_printed")


class ScenarioTable(tables.Table):
    name = tables.Column(_("Name"), linkify=True)
    state = tables.TemplateColumn(
        '{% include "scenarios/state.html" with scenario=record %}', verbose_name=_("State"), orderable=False
    )
    first = tables.DateColumn("d/m/Y", verbose_name=_("First day"))
    last = tables.DateColumn("d/m/Y", verbose_name=_("Last day"))
    rules = tables.Column(_("Rule set"))
    created_by = tables.Column(_("User"), orderable=False)


class ScenarioList(ListPage):
    roles = SIGNED_IN
    title = _("What if")
    lede = _("Clear published days again under other rules or limits, and see who gains. The books do not change.")
    queryset = Scenario.objects.counted()
    table_class = ScenarioTable
    empty = _("Your organisation has no scenario yet.")

    def actions(self) -> list[Link]:
        auction = Link(_("An auction with (4.1) as printed"), reverse("scenarios:new-auction"))
        return [auction, Link(_("New scenario"), reverse("scenarios:new"), primary=True)]


def _list_link() -> Link:
    return Link(ScenarioList.title, reverse("scenarios:list"))


class NewScenario(StepPage):
    """The form that starts a what-if scenario. `?day=` proposes a day, and `?like=` another scenario's terms."""

    step = steps.START
    template_name = "scenarios/new.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"may_trial": self.user.role == Role.EOR}

    def get_initial(self) -> dict[str, Any]:
        like = self.request.GET.get("like", "")
        if like.isdecimal() and len(like) < 10:
            return get_object_or_404(Scenario.objects.visible_to(self.user).values(*_TERMS), pk=int(like))
        day = self.request.GET.get("day") or Run.objects.current().aggregate(last=Max("date"))["last"]
        return {"first": day, "last": day}

    def values(self, form: Any) -> dict[str, Any]:
        return form.terms()


class OfAnOutcome:
    roles = SIGNED_IN
    user: Any
    request: HttpRequest
    kwargs: dict[str, Any]

    @cached_property
    def outcome(self) -> ScenarioResults:
        account = self.request.GET.get("account", "")
        return lookups.outcome_or_404(self.user, self.kwargs["pk"], self.kwargs.get("day"), account)

    def progress(self) -> dict[str, Any]:
        scenario = self.outcome.scenario
        under_way = scenario.days.filter(results=None, job__state=Job.State.RUNNING).aggregate(sum=Sum("job__percent"))
        percent = (100 * (scenario.done + scenario.failed) + (under_way["sum"] or 0)) // max(scenario.total, 1)
        return {"scenario": scenario, "percent": percent}


class ScenarioPage(OfAnOutcome, Page):
    """The whole scenario or one of its days, for every account or for the one in `?account=`."""

    template_name = "scenarios/scenario.html"

    @property
    def title(self) -> str:
        day, account = self.outcome.day, self.outcome.account
        parts = [self.outcome.scenario.name, day and date_format(day.date), account and say(account.name)]
        return " · ".join(part for part in parts if part)

    def back(self) -> Link:
        outcome = self.outcome
        if outcome.account:
            return Link(_("Every account"), outcome.address())
        return Link(outcome.scenario.name, outcome.scenario.get_absolute_url()) if outcome.day else _list_link()

    def actions(self) -> list[Link]:
        outcome, arguments = self.outcome, [*self.kwargs.values(), "xlsx"]
        route = "scenarios:day-comparison" if outcome.day else "scenarios:comparison"
        workbook = Link("Excel", address(route, *arguments, account=self.request.GET.get("account")))
        again = Link(_("Start from this one"), address("scenarios:new", like=outcome.scenario.pk))
        return [workbook, again] if outcome.days else [again]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        outcome, scenario = self.outcome, self.outcome.scenario
        days = [outcome.day] if outcome.day else list(scenario.days.select_related("run", "job"))
        changes = ((LIMIT_CHANGES, scenario.limits), (LINE_CHANGES, scenario.lines))
        context = self.progress() | {
            "outcome": outcome,
            "is_own": scenario.created_by.organisation_id == self.user.organisation_id,
            "changes": [Listing(s.name, s.title, s.columns, s.frame(rows)) for s, rows in changes if rows],
            "failed": [day for day in days if day.problems],
            "replaced": [day for day in days if not day.run.is_current],
            "files": lookups.DAY_FILES,
        }
        if outcome.days:
            context |= {"headlines": self._headlines(), "listings": list(outcome.listings()), "figure": self._figure()}
        return super().get_context_data(**context)

    def _headlines(self) -> list[Headline]:
        outcome = self.outcome
        gains = dict(zip(outcome.accounts.frame["account"], outcome.accounts.frame["gain_cents"], strict=True))
        if outcome.account:
            return [_gain(_("This account gains"), _("This account loses"), sum(gains.values()))]
        found = []
        if self.user.role == Role.AGENT:
            own = str(Account.agent(self.user.organisation.code))
            found.append(_gain(_("You gain"), _("You lose"), gains.get(own, 0), outcome.address(own) * (own in gains)))
        before, after = (side["congested_hours"] for side in outcome.measures)
        return [
            *found,
            _gain(_("The CGC gains"), _("The CGC loses"), gains.get(str(CGC), 0)),
            Headline(
                gettext("Money that changes hands"), display.usd(sum(max(gain, 0) for gain in gains.values())), "USD"
            ),
            Headline(gettext("Hours of congestion"), f"{before} → {after}"),
        ]

    def _figure(self) -> Any:
        """The greatest gains and losses."""
        table = self.outcome.accounts
        rows = table.frame[table.frame["gain_cents"] != 0]
        if self.outcome.account or rows.empty:
            return None
        rows = rows[rows["gain_cents"].abs().rank(method="first", ascending=False) <= figures.MOST_BARS]
        colours = [ACCENT if gain > 0 else _LOSS for gain in rows["gain_cents"]]
        shown = Listing(table.name, table.title, table.columns, rows, table.links, sided=table.sided)
        chart = figures.ranking(shown, lambda row: row["party"], [figures.Bars(figures.name_of(GAIN), GAIN, colours)])
        ends = findings.extremes(rows, GAIN, lambda row: row["party"], _MOST_GAINED, _MOST_LOST)
        return chart | {"finding": ends}


def _gain(gains: Any, loses: Any, cents: int, url: str = "") -> Headline:
    return Headline(loses if cents < 0 else gains, display.usd(abs(cents)), "USD", url)


class ScenarioProgress(OfAnOutcome, Download):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if self.outcome.scenario.is_running:
            return render(request, "scenarios/progress.html", self.progress())
        return HttpResponseClientRefresh()


class ComparisonFile(OfAnOutcome, Download):
    def get(self, request: HttpRequest, extension: str, **kwargs: Any) -> HttpResponse:
        return lookups.comparison_file(self.outcome, extension)


class DayFile(OfAnOutcome, Download):
    def get(self, request: HttpRequest, name: str, **kwargs: Any) -> HttpResponse:
        return lookups.day_file(self.outcome, name, self.user)
