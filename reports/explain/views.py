"""Anyone may open these. They reach a run only through `PublishedDay`."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django.forms import HiddenInput
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from portal.days.models import Run
from portal.submissions.sources import submissions_behind
from portal.text import Text
from portal.web import dates
from portal.web.access import ANYONE
from portal.web.language import say
from portal.web.pages import Link, Page
from portal.web.templatetags.istmo import hour
from reports.explain import evidence, totals
from reports.explain.books import explain_day, explain_hour
from reports.explain.carn import explain_carn
from reports.explain.changes import explain_changes
from reports.explain.charges import explain_charge
from reports.explain.means import explain_mean
from reports.explain.pieces import Explanation, Section
from reports.explain.subjects import SUBJECTS
from reports.summaries import queries
from reports.summaries.published import PublishedDay
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing
from reports.widgets.selection import Filters, Selection, address, code_meant
from settlement.charges.calc.tables import CONCEPTS


class Explained(Page):
    """Define `explain`."""

    roles = ANYONE
    template_name = "explain/explanation.html"

    def explain(self) -> Explanation:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.explanation = self.explain()
        self.title = say(self.explanation.title)
        return super().get(request, *args, **kwargs)


class OfARun(Explained):
    @cached_property
    def day(self) -> PublishedDay:
        return PublishedDay(get_object_or_404(Run.objects.published(), pk=self.kwargs["pk"]), self.request.user)

    @property
    def lede(self) -> str:
        run = self.day.run
        facts = {"day": f"{run.date:%d/%m/%Y}", "version": run.version, "rules": run.rules}
        return _("%(day)s · version %(version)s · rule set %(rules)s") % facts

    def back(self) -> Link | None:
        return Link(_("The whole day"), address("explain:day", self.day.pk))

    def uploads(self) -> list[Link]:
        files = submissions_behind(self.day.run, self.request.user, self.explanation.contract, self.explanation.agent)
        return [Link(f"{file.original.name} · {file.organisation.code}", file.get_absolute_url()) for file in files]

    def newer(self) -> Run | None:
        return None if self.day.run.is_current else Run.objects.current().filter(date=self.day.date).first()


class Day(OfARun):
    def explain(self) -> Explanation:
        return explain_day(self.day)

    def back(self) -> Link:
        return Link(_("Explain"), address("explain:index"))

    def actions(self) -> Sequence[Link]:
        links = [Link(_("Find a charge"), address("explain:charges", self.day.pk))]
        links.append(Link(_("Repeat a run"), address("bundles:day", self.day.pk)))
        if earlier := self.day.run.previous_id:
            links.append(Link(_("What changed"), address("explain:changes", self.day.pk)))
            links.append(Link(_("Earlier version"), address("explain:day", earlier)))
        return links


class Changes(OfARun):
    def explain(self) -> Explanation:
        if self.day.run.previous is None:
            raise Http404
        return explain_changes(self.day, PublishedDay(self.day.run.previous))


class Charge(OfARun):
    def explain(self) -> Explanation:
        return explain_charge(self.day, self.kwargs["row"])


class Hour(OfARun):
    @property
    def period(self) -> int:
        if self.kwargs["period"] not in self.day.periods:
            raise Http404
        return self.kwargs["period"]

    def explain(self) -> Explanation:
        return explain_hour(self.day, self.period)


class InAnHour(Hour):
    def explain(self) -> Explanation:
        subject = SUBJECTS[self.kwargs["subject"]]
        return subject.explain(self.day, self.period, self.request.GET.get(subject.parameter, ""))

    def back(self) -> Link:
        return Link(
            _("The market at %(hour)s") % {"hour": hour(self.period)}, address("explain:hour", self.day.pk, self.period)
        )


class DayRows(OfARun):
    """One of a day's tables, under the filters of a dashboard's total or of the page's own form."""

    filters: tuple[str, ...] = ()
    remarks: tuple[Text, ...] = ()

    def listing(self, selection: Selection) -> Listing:
        raise NotImplementedError

    def explain(self) -> Explanation:
        given = [name for name in totals.PATH_FILTERS if name in self.request.GET]
        span = Span(self.day.date, self.day.date)
        self.form = Filters(self.request.GET, dict.fromkeys([*self.filters, *given]), span)
        if "concept" in self.filters:
            self.form.offer("concept", CONCEPTS)
        listing = self.listing(self.form.selection or Selection(span))
        sections = [Section(listing.title, self.remarks, listing=listing)] if self.form.selection else []
        return Explanation(listing.title, [], sections)


class Charges(DayRows):
    filters = ("agent", "concept", "reference", "period")

    def listing(self, selection: Selection) -> Listing:
        rows = self.day.charges
        typed = {name: code for name in ("agent", "reference") if (code := selection.chosen.get(name))}
        selection = selection.narrowed(None, **{name: code_meant(code, rows[name]) for name, code in typed.items()})
        if selection.chosen.get("reference") == "":
            # The ledger keeps an agent's offers outside contracts on one line, with no reference.
            rows = rows.assign(reference=rows["reference"].where(rows["contract"] + rows["right"] != "", ""))
        return evidence.charges(self.day, self.day.charges.loc[selection.rows_of(rows).index])


class Cuts(DayRows):
    filters = ("holder", "period")

    def listing(self, selection: Selection) -> Listing:
        return evidence.cuts(self.day, selection.rows_of(self.day.cuts))


class Limits(DayRows):
    filters = ("area", "period")

    def listing(self, selection: Selection) -> Listing:
        rows = selection.rows_of(self.day.congestion)
        return evidence.limits(self.day, rows[rows["areas"].str.contains(selection.chosen.get("area", ""))])


class Carn(Explained):
    def explain(self) -> Explanation:
        day = self.kwargs["day"]
        return explain_carn(day, self.kwargs["period"], PublishedDay.current(day))

    def back(self) -> Link:
        return Link("CARN", address("dashboards:carn"))


class Indicative(Explained):
    """One of an hour's two indicative figures, as it now stands."""

    explainer: Callable[[date, int], Explanation] | None = None

    def explain(self) -> Explanation:
        assert self.explainer
        return self.explainer(self.kwargs["day"], self.kwargs["period"])

    def back(self) -> Link:
        return Link("CARN", address("dashboards:carn", first=self.kwargs["day"], last=self.kwargs["day"]))


class OfASpan(Explained):
    filters: tuple[str, ...] = ()
    explainer: Callable[[Selection], Explanation] | None = None

    @cached_property
    def selection(self) -> Selection:
        selection = Filters(self.request.GET, ("first", "last", *self.filters), queries.latest_days(30)).selection
        if selection is None:
            raise Http404
        return selection

    @property
    def lede(self) -> str:
        return str(self.selection)

    def explain(self) -> Explanation:
        assert self.explainer
        return self.explainer(self.selection)


class MeanPrice(OfASpan):
    filters = ("period",)

    def explain(self) -> Explanation:
        return explain_mean(self.kwargs["area"], self.selection)

    def back(self) -> Link:
        return Link(_("Dashboards"), Selection(self.selection.span).address("dashboards:prices"))


class Total(OfASpan):
    filters = (*totals.PATH_FILTERS, "period")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (measure := totals.MEASURES.get(kwargs["measure"])) is None:
            raise Http404
        span = self.selection.span
        if span.days == 1 and (day := PublishedDay.current(span.first)):
            return redirect(address(measure.day_route, day.pk, concept=measure.concept, **self.selection.query))
        return super().get(request, *args, **kwargs)

    def explain(self) -> Explanation:
        return totals.explain_total(self.kwargs["measure"], self.selection)


class Index(Page):
    roles = ANYONE
    template_name = "explain/index.html"
    title = _("Explain")
    lede = _("Every published amount opens its formula, its rule, and the limits and offers behind it.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.form = Filters(dates.as_filter(request), ("day", "agent"), queries.latest_days(1))
        selection = self.form.selection
        self.day = selection.span.last if selection else None
        self.published = PublishedDay.current(self.day) if self.day else None
        if self.day:  # The date picker stands for the field.
            self.form.fields["day"].widget = HiddenInput()
        if selection and self.published and "day" in request.GET:
            return redirect(
                address("explain:charges" if selection.chosen else "explain:day", self.published.pk, **selection.query)
            )
        return super().get(request, *args, **kwargs)

    def cuts(self) -> Listing | None:
        day = self.published
        return evidence.cuts(day, day.cuts) if day and len(day.cuts) else None
