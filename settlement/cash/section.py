"""What the pages of **Collections and payments** share: their tabs, their buttons and their template."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.urls import reverse
from django.utils.http import urlencode

from portal.accounts.models import Role
from portal.steps.step import Step
from portal.text import Text
from portal.web.access import SIGNED_IN
from portal.web.language import say, say_later
from portal.web.pages import Guarded, Link, Page
from settlement.cash import steps
from settlement.cash.blocks import Cell
from settlement.cash.book import Book, current_book
from settlement.cash.parties import Party, account_url, parties

SECTION = Text("Collections and payments", "Cobros y pagos")


class Section(Guarded):
    """A page of the section. `content` gives what templates/cash/page.html draws."""

    template_name: Any = "cash/page.html"
    tab = ""

    @cached_property
    def book(self) -> Book:
        return current_book()

    @cached_property
    def parties(self) -> dict[str, Party]:
        return parties()

    def tabs(self) -> list[tuple[str, str, bool]]:
        own = Text("Running account", "Cuenta corriente") if self.user.role == Role.AGENT else steps.ACCOUNTS
        regional = {"bank": steps.BANK, "to-make": steps.TO_MAKE} if self.user.is_regional else {}
        labels = {
            "accounts": own,
            "notices": steps.NOTICES,
            "payments": steps.PAYMENTS,
            **regional,
            "terms": steps.TERMS,
        }
        return [(say(label), reverse(f"cash:{route}"), route == self.tab) for route, label in labels.items()]

    def offer(self, step: Step, *args: Any, primary: bool = False, **initial: Any) -> list[Link]:
        """The step's button, if the reader may take it, with its form's first values."""
        url = reverse(f"cash:{step.name}", args=args) + (f"?{urlencode(initial)}" if initial else "")
        return [Link(say(step.title), url, primary)] if self.user.role in step.roles else []

    def party_cell(self, key: str) -> Cell:
        return Cell(self.parties[key].label, account_url(key))

    def paged(self, rows: Any) -> Any:
        return Paginator(rows, 50).get_page(self.request.GET.get("page"))

    def content(self) -> dict[str, Any]:
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**self.content(), **kwargs)  # type: ignore[misc]


class CashPage(Section, Page):
    roles = SIGNED_IN
    title: Any = say_later(SECTION)


def file_links(route: str, *args: Any, query: str = "") -> list[Link]:
    formats = {"Excel": "xlsx", "CSV": "csv"}
    return [Link(name, reverse(f"cash:{route}", args=[*args, ending]) + query) for name, ending in formats.items()]
