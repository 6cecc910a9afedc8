"""The pages of the ledger: its lines, and where each one came from."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role
from portal.discovery import app_modules
from portal.web.access import SIGNED_IN
from portal.web.language import say
from portal.web.pages import Link, ListPage, Page
from portal.web.schemas import TableRows
from settlement.charges.calc.tables import CVT
from settlement.ledger.calc.entries import Concept
from settlement.ledger.forms import BookFilter
from settlement.ledger.hours import hours_of
from settlement.ledger.models import Line
from settlement.ledger.tables import LineTable

SIGNS = _("Amounts are in USD. Where one has a sign, a charge is positive and a credit negative.")


class LineList(ListPage):
    roles = SIGNED_IN
    title = _("Ledger")
    lede = SIGNS
    template_name = "ledger/lines.html"
    queryset = Line.everything.order_by("-pk")
    table_class = LineTable
    filterset_class = BookFilter
    empty = _("No line matches. Publishing a day posts its charges here.")

    def get_table_kwargs(self) -> dict[str, Any]:
        return super().get_table_kwargs() | {"exclude": ["account"] if self.user.role == Role.AGENT else []}

    def actions(self) -> list[Link]:
        links = [Link(_("Recheck the books"), reverse("ledger:recheck"))] if self.user.is_regional else []
        correct = Link(_("Correction by resolution"), reverse("ledger:correct"))
        return [*links, correct] if self.user.role == Role.EOR else links


class LinePage(Page):
    roles = SIGNED_IN
    lede = SIGNS
    template_name = "ledger/line.html"

    @cached_property
    def line(self) -> Line:
        return get_object_or_404(Line.everything.visible_to(self.user).select_related("posting__run"), **self.kwargs)

    @property
    def title(self) -> str:
        return say(self.line.concept_name)

    def back(self) -> Link:
        book = "&book=cash" if self.line.is_cash else ""
        return Link(_("Ledger"), f"{reverse('ledger:lines')}?month={self.line.month:%Y-%m}{book}")

    def actions(self) -> list[Link]:
        """Each app's `line_actions(line, user)`."""
        makers = [module.line_actions for module in app_modules("menu") if hasattr(module, "line_actions")]
        return [link for make in makers for link in make(self.line, self.user)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        line, hours = self.line, hours_of(self.line)
        same = {name: getattr(line, name) for name in ("concept", "day", "period", "reference")}
        history = Line.everything.of(line.account).filter(posting__source=line.posting.source, **same)
        context: dict[str, Any] = {"line": line, "history": history.select_related("posting").order_by("pk")}
        if hours is not None:
            context["hours"] = Paginator(TableRows(hours), 48).get_page(self.request.GET.get("page"))  # type: ignore[arg-type]
        if line.concept == Concept.NET_CVT and line.posting.run:
            cvt = line.posting.run.table(CVT)
            context |= {"cvt_schema": CVT, "cvt": cvt[cvt["net_cents"] != 0]}
        return super().get_context_data(**context)
