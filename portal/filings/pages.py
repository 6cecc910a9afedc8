"""Bases for the pages of a numbered filing."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.filings.parties import party_of
from portal.filings.views import PARTIES, docket_parts
from portal.web.pages import Guarded, Link, Page


def to_matter(matter: Any) -> Link:
    """The way back from a step to its filing."""
    return Link(matter.code or _("Draft"), matter.get_absolute_url())


class OfMatter(Guarded):
    """A view of one filing, of the `model` named. Another party's is a 404, whatever else the view would do."""

    model: Any
    extra_context: Any

    @cached_property
    def matter(self) -> Any:
        rows = self.model.objects.visible_to(self.user).select_related("docket")
        return get_object_or_404(rows, pk=self.kwargs["pk"])

    @property
    def is_own(self) -> bool:
        return party_of(self.user) == self.matter.area

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.extra_context = {"matter": self.matter}
        return super().dispatch(request, *args, **kwargs)  # type: ignore[misc]

    def address(self, route: str, *more: Any) -> str:
        """The address of another of this filing's pages."""
        return reverse(f"{self.model.route.partition(':')[0]}:{route}", args=[self.matter.pk, *more])

    def back(self) -> Link | None:
        return to_matter(self.matter)


class MatterPage(OfMatter, Page):
    """A filing's own page. Its template extends filings/matter.html."""

    roles = PARTIES
    stages: tuple[tuple[Any, tuple[str, ...]], ...] = ()
    """The way ahead: each stage's name, with the states in which it is the next thing to do."""
    finished: tuple[str, ...] = ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        state, steps = self.matter.state, []
        reached = next((k for k, (_name, states) in enumerate(self.stages) if state in states), None)
        if reached is not None or state in self.finished:
            steps = [(name, reached is None or k < reached, k == reached) for k, (name, _s) in enumerate(self.stages)]
        return super().get_context_data(parts=docket_parts(self.matter.docket, self.user), steps=steps, **kwargs)


class SubjectColumn(tables.Column):
    """What a filing is about, as a link to it."""

    def __init__(self) -> None:
        super().__init__(linkify=True, attrs={"td": {"class": "sentence"}})


class MatterTable(tables.Table):
    code = tables.Column(linkify=True, empty_values=(), attrs={"td": {"class": "nowrap"}})

    def render_code(self, value: str) -> Any:
        return value or _("Draft")

    def render_state(self, record: Any) -> str:
        return format_html('<span class="badge {}">{}</span>', record.tone, record.get_state_display())
