"""The pages of the available guarantee: every agent's sum, one agent's in detail, and the one that a run used."""

from datetime import date
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role
from portal.days.models import MarketSettings, Run, next_open_day
from portal.days.pages import chosen_day
from portal.web.access import SIGNED_IN
from portal.web.pages import Link, Page
from settlement.daily.review import OnRun
from settlement.guarantees.positions import position_in, position_of, positions
from settlement.guarantees.terms import NAMES

TITLE = _("Available guarantee")


class OfGuarantees(Page):
    roles = SIGNED_IN

    @cached_property
    def day(self) -> date:
        return chosen_day(self.request) or next_open_day()

    def actions(self) -> list[Link]:
        return [
            Link(_("Guarantees lodged"), reverse("registry:list", args=["guarantees"])),
            Link(_("Market settings"), reverse("days:settings")),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(settings=MarketSettings.current(), **kwargs)


class AllAgents(OfGuarantees):
    template_name = "guarantees/list.html"
    title = TITLE
    lede = _("What each agent lodged, less what it owes and what is set aside. The least available come first.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.user.role == Role.AGENT:
            own = reverse("guarantees:agent", args=[self.user.organisation.code])
            return redirect(f"{own}?date={self.day}" if chosen_day(request) else own)
        return super().get(request)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = Paginator(positions(self.user, self.day), 50).get_page(self.request.GET.get("page"))
        applied = MarketSettings.current().counts_debts_on(self.day)
        return super().get_context_data(page=page, names=NAMES, is_applied=applied)


class OneAgent(OfGuarantees):
    template_name = "guarantees/agent.html"
    lede = _("What was lodged, less what is owed and what is set aside. Open any amount to see where it comes from.")

    @property
    def title(self) -> str:
        return _("Available guarantee of %(agent)s") % self.kwargs

    @property
    def date_address(self) -> str:
        return self.request.path

    def back(self) -> Link | None:
        return None if self.user.role == Role.AGENT else Link(TITLE, reverse("guarantees:list"))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.day < clock.today() and (run := Run.objects.current().filter(date=self.day).first()):
            return redirect("guarantees:run", run.pk, kwargs["agent"])
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        position = position_of(self.kwargs["agent"], self.user, self.day)
        return super().get_context_data(position=position, is_applied=position.is_applied)


class InARun(OnRun, Page):
    roles = SIGNED_IN
    template_name = "guarantees/agent.html"
    lede = _("The figures with which this run was screened. They are kept with it, and never change.")

    @property
    def title(self) -> str:
        return _("Guarantee of %(agent)s on %(day)s") % {
            "agent": self.kwargs["agent"],
            "day": f"{self.run.date:%d/%m/%Y}",
        }

    def back(self) -> Link:
        return Link(_("Results of the day"), reverse("runs:results", args=[self.run.pk]))

    def actions(self) -> list[Link]:
        return [Link(_("As it stands now"), reverse("guarantees:agent", args=[self.kwargs["agent"]]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(position=position_in(self.run, self.kwargs["agent"], self.user), run=self.run)
