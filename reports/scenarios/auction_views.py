"""The pages of a published auction with formula (4.1) as printed."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from portal.steps.pages import StepPage
from portal.web import display
from portal.web.access import SIGNED_IN
from portal.web.language import say
from portal.web.pages import Download, Link, Page
from reports.scenarios import printed_auction, steps
from reports.scenarios.models import PrintedAuction
from reports.widgets.listings import Headline


class NewAuction(StepPage):
    step = steps.RERUN_AUCTION

    def get_initial(self) -> dict[str, Any]:
        return {"call": self.request.GET.get("call")}


class OfAnAuction:
    roles = SIGNED_IN
    kwargs: dict[str, Any]

    @cached_property
    def rerun(self) -> PrintedAuction:
        return get_object_or_404(PrintedAuction, call=printed_auction.published_call(self.kwargs["code"]))


class AuctionPage(OfAnAuction, Page):
    template_name = "scenarios/auction.html"
    about = steps.RERUN_AUCTION.lede

    @property
    def title(self) -> str:
        return say(printed_auction.TITLE.format(code=self.rerun.call.code))

    def back(self) -> Link:
        return Link(_("What if"), reverse("scenarios:list"))

    def actions(self) -> list[Link]:
        call, files = self.rerun.call, printed_auction.FILES if self.rerun.record else {}
        links = [
            Link(say(label), reverse("scenarios:auction-file", args=[call.code, name])) for name, label in files.items()
        ]
        return [Link(_("Official result"), call.get_absolute_url()), *links]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.rerun.record:
            return super().get_context_data(rerun=self.rerun)
        comparison = printed_auction.Comparison(self.rerun)
        totals = comparison.totals
        headlines = [
            Headline(gettext("Collected, official"), display.usd(totals["before_cents"]), "USD"),
            Headline(gettext("Collected, as printed"), display.usd(totals["after_cents"]), "USD"),
            Headline(
                gettext("Change in MW bought, over all months"),
                display.mw(totals["after_kw"] - totals["before_kw"]),
                "MW",
            ),
        ]
        listings = comparison.listings() if len(comparison.changes) else []
        return super().get_context_data(rerun=self.rerun, headlines=headlines, listings=listings)


class AuctionProgress(OfAnAuction, Download):
    def get(self, request: HttpRequest, code: str) -> HttpResponse:
        if self.rerun.state == "waiting":
            return render(request, "scenarios/auction_progress.html", {"rerun": self.rerun})
        return HttpResponseClientRefresh()


class AuctionFile(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, code: str, name: str) -> HttpResponse:
        return printed_auction.file_of(code, name)
