"""The pages on which an OS/OM types its day, and watches its agents'."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.days.models import MarketDay, next_open_day
from portal.operator_grids import steps
from portal.operator_grids.agents import agents_on
from portal.operator_grids.limits import LimitsSheet
from portal.operator_grids.national import NationalSheet
from portal.operator_grids.outages import OutagesSheet
from portal.operator_grids.sheet import OperatorSheet
from portal.steps.pages import StepPage
from portal.submissions import current_files
from portal.text import Text
from portal.web.access import OSOM
from portal.web.dates import chosen_day
from portal.web.hour_grid import HourGrid, HourGridField, HourRow, Typed
from portal.web.pages import Link, Page

_FILED = Text("Filed", "Presentado")
_UNLIKE = Text("Differs from what is filed.", "Difiere de lo presentado.")


class OnOpenDay:
    request: HttpRequest

    @cached_property
    def day(self) -> date:
        return chosen_day(self.request) or next_open_day()


class OperatorGridPage(OnOpenDay, StepPage):
    """A grid to send. Its other buttons, `add` and `redraw`, draw it again with what was typed and file nothing."""

    template_name = "operator_grids/grid.html"
    sheet_class: type[OperatorSheet]

    @cached_property
    def sheet(self) -> OperatorSheet:
        return self.sheet_class(self.user, self.day, self.gate.is_open or bool(self.typed), "copy" in self.request.GET)

    @cached_property
    def targets(self) -> list[Any]:
        return [self.sheet]

    @cached_property
    def gate(self) -> MarketDay:
        return MarketDay.of(self.day)

    @cached_property
    def typed(self) -> Typed:
        with suppress(ValidationError):
            return HourGridField().clean(self.request.POST.get("cells"))
        return {}

    @property
    def compares(self) -> bool:
        return (self.request.POST.get("redraw") or self.request.POST.get("compare")) != "no"

    @property
    def is_stale(self) -> bool:
        return self.request.POST.get("version", self.sheet.version) != self.sheet.version

    @cached_property
    def grid(self) -> HourGrid:
        added = [self.request.POST.get("row", "")] if "add" in self.request.POST else []
        rows = self.sheet.rows([*self.typed, *added])
        if self.sheet.filed and (self.is_stale or self.sheet.is_copy):
            rows = self._beside_filed(rows)
        if not self.compares:
            rows = [row for row in rows if not row.compares or row.key.endswith(":filed")]
        if not self.gate.is_open and not self.typed:
            rows = [replace(row, editable=False) for row in rows]
        return HourGrid(self.title, rows, self.typed)

    def _beside_filed(self, rows: list[HourRow]) -> list[HourRow]:
        """Under each row to type in, what sending it would replace."""
        filed = {row.key: row.values for row in self.sheet_class(self.user, self.day).rows(())}
        both = []
        for row in rows:
            both.append(row)
            if row.editable:
                under = HourRow(f"{row.key}:filed", _FILED, filed.get(row.key, {}), row.column, row.group)
                both.append(replace(under, compares=row.key, differs=_UNLIKE))
        return both

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "add" in request.POST or "redraw" in request.POST:
            return self.render_to_response(self.get_context_data(version=request.POST.get("version", "")))
        return super().post(request, *args, **kwargs)

    def values(self, form: Any) -> dict[str, Any]:
        return {name: value for name, value in form.cleaned_data.items() if name != "cells"} | {"grid": self.grid}

    def actions(self) -> list[Link]:
        if not self.gate.is_open:
            return []
        copy = Link(_("Copy the day before"), f"{self.request.path}?date={self.day}&copy=")
        upload = Link(_("Send a file instead"), reverse("submissions:upload", args=[self.day, self.sheet.kind]))
        return [copy, upload] if self.sheet.filed_yesterday and not self.sheet.is_copy else [upload]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        version = self.sheet.version  # Read before the figures, so that a file that arrives in between is noticed.
        shown = {row.key for row in self.grid.rows}
        return super().get_context_data(
            **{"version": version} | kwargs,
            grid=self.grid,
            sheet=self.sheet,
            addable={key: name for key, name in self.sheet.addable().items() if key not in shown},
            failed=current_files.failed_correction(self.day, self.sheet.kind, self.user),
        )


class LimitsPage(OperatorGridPage):
    step, sheet_class = steps.LIMITS, LimitsSheet


class OutagesPage(OperatorGridPage):
    step, sheet_class = steps.OUTAGES, OutagesSheet


class NationalPage(OperatorGridPage):
    step, sheet_class = steps.NATIONAL, NationalSheet


class AgentsPage(OnOpenDay, Page):
    roles = OSOM
    template_name = "operator_grids/agents.html"
    title = _("Your agents' filings")
    lede = _("A contract is scheduled only in the hours in which both parties declare the same.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        agents, unmatched = agents_on(self.day, self.user.area)
        return super().get_context_data(agents=agents, matches=unmatched, gate=MarketDay.of(self.day))
