"""The pages of a published auction with formula (4.1) as printed."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from auctions.rights.models import Call
from portal.web import display
from portal.web.access import SIGNED_IN
from portal.web.language import say
from portal.web.pages import Download, FormPage, Link, Page
from reports.scenarios import printed_auction
from reports.scenarios.models import PrintedAuction
from reports.widgets.listings import Headline

_LEDE = _(
    "Istmo counts a right against a transfer limit by its flow over the whole group of ties. As printed, formula (4.1) "
    "counts it tie by tie, so that wheeling counts as import and export too."
)


class CallChoice(forms.Form):
    call = forms.ModelChoiceField(Call.objects.published(), label=_("Call"), to_field_name="code", empty_label=None)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["call"]
        field.label_from_instance = lambda call: f"{call.code} · {call.get_kind_display()}"
        if not field.queryset.exists():
            field.help_text = _("No auction is published yet.")


class NewAuction(FormPage):
    roles = SIGNED_IN
    title = _("An auction with (4.1) as printed")
    lede = _LEDE
    form_class = CallChoice
    submit = _("Run the scenario")

    def back(self) -> Link:
        return Link(_("What if"), reverse("scenarios:list"))

    def get_initial(self) -> dict[str, Any]:
        return {"call": self.request.GET.get("call")}

    def perform(self, form: CallChoice) -> str:
        return printed_auction.start(form.cleaned_data["call"], self.user).get_absolute_url()


class OfAnAuction:
    roles = SIGNED_IN
    kwargs: dict[str, Any]

    @cached_property
    def rerun(self) -> PrintedAuction:
        return get_object_or_404(PrintedAuction, call=printed_auction.published_call(self.kwargs["code"]))


class AuctionPage(OfAnAuction, Page):
    template_name = "scenarios/auction.html"
    about = _LEDE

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
