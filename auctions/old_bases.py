"""The base classes of views that 0.1.0 had before every action was a step. Only outside code uses them."""

from typing import Any

from auctions.networks.views import OneImport
from auctions.rights.views.base import OfCall
from portal.web.access import EOR
from portal.web.pages import Action, FormPage, Link


class Decision(OneImport, Action):
    roles = EOR

    def back(self) -> Link:
        return Link(self.record.file.name, self.record.get_absolute_url())


class CallFormPage(OfCall, FormPage):
    roles = EOR

    def get_initial(self) -> dict[str, Any]:
        return vars(self.call).copy()


class CallAction(OfCall, Action):
    roles = EOR


class ReviewAction(OfCall, Action):
    roles = EOR

    def back(self) -> Link:
        return Link(self.call.code, self.url("clearing"))
