"""The page of one record, and the buttons for the steps that its reader may take."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse

from portal.steps.step import Step
from portal.web.access import role_of
from portal.web.language import say
from portal.web.pages import Guarded, Link, Page


def offered(view: Guarded, steps: Iterable[Step], *args: Any) -> list[Link]:
    """A button for each step that is open to the reader's role. The first one stands out."""
    app = getattr(view.request.resolver_match, "namespace", "")
    allowed = [step for step in steps if role_of(view.request.user) in step.roles]
    return [Link(say(step.title), reverse(f"{app}:{step.name}", args=args), step is allowed[0]) for step in allowed]


class OfRecord(Guarded):
    """The address's `pk` is one of the rows of `model` that the user may see."""

    model: Any = None

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.model.objects.visible_to(self.request.user), pk=self.kwargs["pk"])


class RecordPage(OfRecord, Page):
    """Its template has the row as `record`."""

    home: Any = None
    """The label and route of the list that it belongs to."""

    @property
    def title(self) -> str:
        return str(self.record)

    def steps(self) -> Iterable[Step]:
        """Those that the record's state allows."""
        return ()

    def actions(self) -> list[Link]:
        return offered(self, self.steps(), self.record.pk)

    def back(self) -> Link:
        return Link(self.home[0], reverse(self.home[1]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(record=self.record, **kwargs)
