"""What pages about one day share. The date picker is `portal.web.dates`."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from portal.web.dates import chosen_day
from portal.web.pages import Page

__all__ = ["ChosenDay", "OnDay", "chosen_day"]


class OnDay:
    kwargs: dict[str, Any]

    @property
    def day(self) -> date:
        return self.kwargs["day"]

    @property
    def day_before(self) -> date:
        return self.day - timedelta(days=1)

    @property
    def day_after(self) -> date:
        return self.day + timedelta(days=1)


class ChosenDay(Page):
    """Leads to `route` for the day in `?date=`, or else for the view's own choice."""

    route = ""

    def default_day(self) -> date:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.route, chosen_day(request) or self.default_day())
