"""What the pages of one call share."""

from functools import cached_property
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.rights.models import Call
from auctions.rights.stages import stage_of
from portal.accounts.models import Role
from portal.web.access import role_of
from portal.web.pages import Guarded, Link

STAGES = {
    "draft": (_("Draft"), ""),
    "open": (_("Open for bids"), "info"),
    "closed": (_("Bids closed"), "warn"),
    "published": (_("Awarded"), "good"),
    "cancelled": (_("Called off"), "bad"),
}


class OfCall(Guarded):
    @cached_property
    def call(self) -> Call:
        return get_object_or_404(Call.objects.visible_to(self.request.user), code=self.kwargs["code"])

    @property
    def role(self) -> str:
        return role_of(self.request.user)

    def url(self, name: str, *arguments: Any) -> str:
        return reverse(f"calls:{name}", args=[self.call.code, *arguments])

    def back(self) -> Link:
        return Link(self.call.code, self.url("call"))

    def published_call(self) -> Call:
        if not self.call.result:
            raise Http404
        return self.call


class Tab(OfCall):
    """A page under the call's heading and tabs."""

    tab = ""

    @property
    def title(self) -> str:
        name = _("Annual auction %(code)s") if self.call.kind == Call.Kind.ANNUAL else _("Monthly auction %(code)s")
        return name % {"code": self.call.code}

    @property
    def stage(self) -> tuple[Any, str]:
        return STAGES[stage_of(self.call)]

    def back(self) -> Link:
        return Link(_("Auctions"), reverse("calls:list"))

    def tabs(self) -> list[dict[str, Any]]:
        draft, published = self.call.state == Call.State.DRAFT, self.call.state == Call.State.PUBLISHED
        tabs = (
            ("call", _("Call"), True),
            ("inputs", _("Inputs"), draft),
            ("bids", _("My bids"), self.role == Role.AGENT),
            ("clearing", _("Clearing"), self.role == Role.EOR and self.call.state == Call.State.ANNOUNCED),
            ("results", _("Results"), published),
            ("verification", _("Verification"), published),
        )
        return [
            {"label": label, "url": self.url(name), "current": name == self.tab} for name, label, shown in tabs if shown
        ]
