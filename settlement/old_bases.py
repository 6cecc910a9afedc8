"""The base classes of views that 0.1.0 had before every action was a step. Only outside code uses them."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.days.pages import OnDay
from portal.web.access import EOR
from portal.web.pages import Action, Link
from settlement.statements.steps import month_link


class OnBoard(OnDay):
    roles = EOR

    def back(self) -> Link:
        return Link(_("Day board"), reverse("runs:board", args=[self.day]))


class MonthAction(Action):
    roles = EOR

    def back(self) -> Link:
        return month_link(self.kwargs["month"])
