"""An agent's own bids."""

from functools import cached_property
from typing import Any

from django.db.models import Count, F, Q, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from auctions.rights import sealed_bids, steps
from auctions.rights.calc.inputs import PROJECTED_PRICES, SALE
from auctions.rights.forms import BidForm
from auctions.rights.models import Award, Bid, Call, with_warnings
from auctions.rights.reasons import limit_name
from auctions.rights.views.base import OfCall, Tab
from portal.exact import divide
from portal.steps.pages import StepPage
from portal.tables.write import template
from portal.web.access import AGENT, ANYONE
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download, Link, Page


def with_outcomes(call: Call, bids: Any) -> list[Any]:
    """Published bids, each with its `mean_kw`, `paid_cents`, and the limit that `stopped_by` it most often."""
    found = list(bids.annotate(won_kw=Sum("awards__kw"), paid_cents=Sum("awards__payment_cents")).order_by("serial"))
    short = Award.objects.filter(~Q(limited_by=""), call=call, kw__lt=F("bid__kw"))
    counted = short.values_list("bid", "limited_by", "limited_test").annotate(months=Count("pk"))
    limits = {bid: limit_name(name, test) for bid, name, test, _months in counted.order_by("months", "limited_by")}
    for bid in found:
        bid.mean_kw, bid.stopped_by = divide(bid.won_kw or 0, call.months), limits.get(bid.pk)
    return found


class OfBids(OfCall):
    roles = AGENT

    def back(self) -> Link:
        return Link(_("My bids"), self.url("bids"))


class MyBids(Tab, StepPage):
    step = steps.UPLOAD_BIDS
    tab = "bids"
    template_name = "calls/bids.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        call, own = self.call, sealed_bids.standing(self.call, self.user)
        bids: list[Any] = with_outcomes(call, own) if call.result else with_warnings(own)
        least = sealed_bids.minimums(call, [(bid.injection_node, bid.withdrawal_node, bid.kw) for bid in bids])
        for bid, cents in zip(bids, least, strict=True):
            bid.minimum_cents = 0 if bid.kind == SALE else cents
        earlier = call.bids.visible_to(self.user).exclude(ended_at=None).order_by("-ended_at")[:50]
        return super().get_context_data(call=call, bids=bids, earlier=earlier, **kwargs)


class BidPage(OfBids, StepPage):
    step = steps.PLACE_BID
    template_name = "calls/bid.html"

    @cached_property
    def bid(self) -> Bid | None:
        number = self.kwargs.get("number")
        return None if number is None else get_object_or_404(sealed_bids.standing(self.call, self.user), number=number)

    @property
    def title(self) -> str:
        return (
            _("Amend bid %(code)s") % {"code": self.bid.code} if self.bid else _("New bid for %(code)s") % self.kwargs
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        own = {"call": self.call, "agent": self.user.organisation.code, "initial": vars(self.bid) if self.bid else {}}
        return super().get_form_kwargs() | own


class AmendBidPage(BidPage):
    step = steps.AMEND_BID


class BidsFile(OfBids, Download):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        rows = sealed_bids.as_table(sealed_bids.standing(self.call, self.user))
        return attachment(template(sealed_bids.OWN_BIDS, language(), rows), f"{self.call.code}-bids.xlsx")


class Minimum(OfCall, Page):
    """The minimum and the price per MWh of the bid being typed.

    It is a POST, so that no log of addresses reveals the bid.
    """

    roles = ANYONE
    template_name = "calls/minimum.html"

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = BidForm(request.POST, call=self.call)
        form.is_valid()
        source, sink, kw, amount = map(
            form.cleaned_data.get, ("injection_node", "withdrawal_node", "kw", "amount_cents")
        )
        hours, is_sale = self.call.terms.hours, request.POST.get("kind") == SALE
        none = self.call.announced(PROJECTED_PRICES).empty
        context: dict[str, Any] = {"none": none, "is_sale": is_sale, "hours": hours}
        if kw and amount is not None:
            context |= {"kw": kw, "amount": amount, "price": divide(1000 * amount, kw * hours)}
        if source and sink and kw and not (is_sale or none):
            (least,) = sealed_bids.minimums(self.call, [(source, sink, kw)])
            below = amount is not None and amount < least
            context |= {"minimum": least, "minimum_price": divide(1000 * least, kw * hours), "below": below}
        return self.render_to_response(context)
