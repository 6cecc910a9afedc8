"""The months, a month's statement and its files, and the daily reports."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role
from portal.days.models import Run
from portal.jobs.models import Job
from portal.web.access import SIGNED_IN
from portal.web.language import say
from portal.web.pages import Download, Link, Page
from settlement.daily.calc.reports import REPORTS
from settlement.ledger.calc.entries import PARTICIPANTS
from settlement.ledger.models import Line, Posting, last_closed_month
from settlement.ledger.views import SIGNS, LineList
from settlement.statements import closing, lookups
from settlement.statements.closing_views import closing_context
from settlement.statements.forms import DayForm
from settlement.statements.models import Objection, Statement, Total
from settlement.statements.parts import Part
from settlement.statements.pdf import net_label
from settlement.statements.sections import StatementTable, adjustments, compensation, net_cents, sections
from settlement.statements.steps import month_link


class MonthList(Page):
    roles = SIGNED_IN
    template_name = "statements/months.html"
    title = _("Monthly statements (DTER)")
    lede = _("A month closes into a preliminary statement, takes objections, and then gets its final one.")

    def actions(self) -> list[Link]:
        return [Link(_("Objections"), reverse("statements:objections"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        latest = {statement.month: statement for statement in Statement.objects.order_by("pk")}
        posted = set(Posting.objects.values_list("month", flat=True).distinct())
        # An annual auction posts a year ahead: listed with the rest, those months would bury the statements.
        months = {*latest, closing.next_to_close(), *posted & {clock.today().replace(day=1)}}
        page = Paginator(sorted(filter(None, months), reverse=True), 36).get_page(self.request.GET.get("page"))
        totals = Total.objects.visible_to(self.user).filter(kind__in=PARTICIPANTS)
        shown = totals.filter(statement__in=[latest[month] for month in page if month in latest])
        nets = dict(shown.values_list("statement__month").annotate(Sum("amount_cents")))
        rows = [(month, latest.get(month), nets.get(month)) for month in page]
        return super().get_context_data(page=page, rows=rows, others=sorted(posted - months))


class MonthPage(Page):
    """The month's statement or, while it is open, its checklist."""

    roles = SIGNED_IN
    lede = SIGNS

    @cached_property
    def part(self) -> Part | None:
        month = self.kwargs["month"]
        return lookups.part_or_404(month, self.request.GET, self.user) if Statement.objects.latest_of(month) else None

    @property
    def title(self) -> str:
        return f"DTER: {date_format(self.kwargs['month'], 'YEAR_MONTH_FORMAT')}"

    def back(self) -> Link:
        month = self.kwargs["month"]
        widest = self.part and Part.for_reader(self.part.statement, self.user)
        if widest and widest != self.part:
            return Link(say(widest.name), reverse("statements:month", args=[month]) + widest.query())
        return Link(MonthList.title, reverse("statements:months"))

    def actions(self) -> list[Link]:
        routes = {_("Lines"): "lines", "PDF": "pdf", "Excel": "xlsx"} if self.part else {}
        query, month = self.part.query() if self.part else "", self.kwargs["month"]
        return [Link(label, reverse(f"statements:{route}", args=[month]) + query) for label, route in routes.items()]

    def get_template_names(self) -> list[str]:
        return ["statements/statement.html" if self.part else "statements/open.html"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs, **(self._statement(self.part) if self.part else self._open(**kwargs)))

    def _open(self, month: date) -> dict[str, Any]:
        def link(**filters: Any) -> str:
            return f"{reverse('ledger:lines')}?{urlencode(filters)}"

        lines = Line.objects.visible_to(self.user).filter(month=month)
        changes = adjustments(lines, link, name_agents=self.user.role == Role.AGENT)
        if month <= (last_closed_month() or date.min):
            return {"passed_over": True}
        return {
            **closing_context(month, self.user),
            "so_far": lines.filter(kind__in=PARTICIPANTS).total(),
            "unsettled": closing.unsettled_days(month),
            "sections": [self._shown(replace(changes, note=None))] if len(changes.frame) else [],
        }

    def _statement(self, part: Part) -> dict[str, Any]:
        net, month = net_cents(part), part.statement.month
        objections = Objection.objects.visible_to(self.user).filter(statement__month=month)
        stages = Statement.objects.filter(month=month).order_by("pk")
        return {
            "part": part,
            "statement": part.statement,
            "stages": [(other, part.query(stage=other.stage)) for other in stages],
            "under_review": len(stages) == 1,
            "net": abs(net),
            "net_label": net_label(net),
            "compensation": compensation(part).sums()["amount_cents"],
            "objections": objections.count(),
            "explained_gaps": sum(bool(gap["reason"]) for gap in part.statement.gaps),
            "unanswered": objections.unanswered().count(),
            "sections": [self._shown(section) for section in sections(part)],
        }

    def _shown(self, section: StatementTable) -> dict[str, Any]:
        parameter, headings = f"{section.schema.name}_page", section.headings()
        page = Paginator(range(len(section.frame)), 50).get_page(self.request.GET.get(parameter))
        rows = slice(page.start_index() - 1, page.end_index())
        texts, numeric = section.texts(rows, section.is_participants), [is_number for _label, is_number in headings[1:]]
        links = section.links[rows] or [""] * len(texts)
        return {
            "section": section,
            "headings": headings,
            "rows": [
                (row[0], link, zip(row[1:], numeric, strict=True)) for row, link in zip(texts, links, strict=True)
            ],
            "footer": section.footer(section.is_participants),
            "page": page,
            "parameter": parameter,
        }


class StatementLines(LineList):
    template_name = "statements/lines.html"

    @cached_property
    def part(self) -> Part:
        return lookups.part_or_404(self.kwargs["month"], self.request.GET, self.user)

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{gettext('Lines')}: {say(self.part.name)}"

    def back(self) -> Link:
        return Link(say(self.part.title), month_link(self.kwargs["month"]).url + self.part.query())

    def actions(self) -> list[Link]:
        return []

    def get_queryset(self) -> Any:
        return self.part.lines.order_by("pk")

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"exclude": ["month", *(["account"] if self.part.agent else ())]}


class PdfFile(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, month: date) -> HttpResponse:
        return lookups.pdf_file(lookups.part_or_404(month, request.GET, self.user))


class WorkbookFile(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, month: date) -> HttpResponse:
        result = lookups.workbook_file(lookups.part_or_404(month, request.GET, self.user), self.user)
        return redirect(result) if isinstance(result, Job) else result


class DailyReports(Page):
    roles = SIGNED_IN
    template_name = "statements/daily.html"
    title = _("Daily reports")
    lede = _("A published day in EOR's Spanish layouts, with the rows that your organisation may see.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        latest = Run.objects.current().values_list("date", flat=True).first()
        form = DayForm(self.request.GET or ({"day": latest} if latest else None))
        runs = Run.objects.published().filter(date=form.cleaned_data["day"]) if form.is_valid() else ()
        return super().get_context_data(form=form, runs=runs, reports={key: name for key, (name, _) in REPORTS.items()})


class ReportFile(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return lookups.report_file(self.user, **kwargs)
