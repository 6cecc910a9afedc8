"""A published result: by border, by bid, and as files and certificates."""

from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import resolve, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from auctions.rights.calc import results
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.inputs import BIDS
from auctions.rights.certificate import certificate
from auctions.rights.models import Bid, Clearing
from auctions.rights.reasons import limit_name
from auctions.rights.views.base import OfCall, Tab
from auctions.rights.views.bids import with_outcomes
from auctions.rights.views.calls import by_border
from auctions.rights.views.review import revenues
from portal.exact import divide
from portal.web import charts, display
from portal.web.access import ANYONE, SIGNED_IN, may_use
from portal.web.downloads import attachment, table_attachment
from portal.web.language import say
from portal.web.pages import Download, Link, Page
from portal.web.sentences import listed, sentence

TABLES = {
    schema.name: schema for schema in (BIDS, results.REJECTED, results.MINIMUMS, results.WAIVER_FLOWS, *results.MONTHLY)
}


def published_table(cleared: Clearing, name: str) -> Any:
    return cleared.table(TABLES[name], "case" if name == BIDS.name else "results")


def _capacity_chart(labels: list[str], groups: list[list[Any]]) -> dict[str, Any]:
    """For each label, the mean over its rows of the MW offered, requested and awarded."""
    series = (
        ("offered_kw", gettext("Offered"), charts.MUTED),
        ("requested_kw", gettext("Requested"), "#b9812b"),
        ("awarded_kw", gettext("Awarded capacity"), charts.ACCENT),
    )
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": labels,
            "y": [sum(getattr(row, field) for row in rows) / len(rows) / 1000 for rows in groups],
            "marker": {"color": colour},
            "hovertemplate": "%{x}: %{y:,.1f} MW",
        }
        for field, name, colour in series
    ]
    limited = [[row for row in rows if not display.is_missing(row.offered_kw)] for rows in groups]
    short = [
        name for name, rows in zip(labels, limited, strict=True) if sum(r.requested_kw - r.offered_kw for r in rows) > 0
    ]
    finding = sentence("Nowhere was more requested than offered.", "En ningún caso se solicitó más de lo ofrecido.")
    if short:
        en, es = "More was requested than offered in {names}.", "Se solicitó más de lo ofrecido en {names}."
        finding = sentence(en, es, names=listed(short))
    layout = {"xaxis": {"type": "category"}, "yaxis": {"title": {"text": "MW"}}}
    return {"data": bars, "layout": layout, "finding": finding}


class ResultsPage(Tab, Page):
    roles = ANYONE
    tab = "results"
    template_name = "calls/results.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        call = self.published_call()
        assert call.result
        borders = by_border(call.result.table(results.BORDER_SUMMARY))
        chosen = next((border for border in borders if border["key"] == self.request.GET.get("border")), None)
        if chosen:
            rows = [(f"{row.month:%m/%Y}", [row]) for row in chosen["months"]]
            labels = [label for label, _rows in rows]
        else:
            rows = [(say(border["name"]), border["months"]) for border in borders]
            labels = [
                f"{key[:3]}→{key[3:6]}" if key.endswith("NS") else f"{key[3:6]}→{key[:3]}"
                for key in (b["key"] for b in borders)
            ]
        fields = ("offered_kw", "requested_kw", "awarded_kw", "price_cents", "spread_cents")
        bids = with_outcomes(call, call.bids.published())
        return super().get_context_data(
            call=call,
            record=call.result.record,
            revenue=revenues(call.result.record),
            borders=borders,
            chosen=chosen,
            chart=_capacity_chart(labels, [group for _label, group in rows]),
            summary=[
                {"label": label}
                | {name: divide(sum(getattr(row, name) for row in group), len(group)) for name in fields}
                for label, group in rows
            ],
            bids=Paginator(bids, 50).get_page(self.request.GET.get("page")),
            requested_kw=sum(bid.kw for bid in bids if bid.kind != Bid.Kind.SELL and not bid.rejection),
            awarded_kw=sum(bid.mean_kw for bid in bids if bid.kind != Bid.Kind.SELL),
            waiver_schema=results.WAIVER_FLOWS,
            waiver_flows=call.result.table(results.WAIVER_FLOWS),
            downloads=TABLES.values(),
        )


class ResultTable(OfCall, Download):
    roles = ANYONE

    def get(self, request: HttpRequest, table: str, extension: str, **kwargs: Any) -> HttpResponse:
        if table not in TABLES or not self.call.result:
            raise Http404
        sheets = [(TABLES[table], published_table(self.call.result, table))]
        return table_attachment(sheets, f"{self.call.code}-{table}", extension)


class AwardPage(OfCall, Page):
    """What one bid got each month, what it pays and why, and what stopped it."""

    roles = ANYONE
    template_name = "calls/award.html"

    @cached_property
    def bid(self) -> Bid:
        return get_object_or_404(self.call.bids.published(), serial=self.kwargs["serial"])

    @property
    def title(self) -> str:
        return self.bid.awarded_right or _("Bid %(code)s") % {"code": self.bid.code}

    def back(self) -> Link:
        return Link(self.call.code, self.url("results"))

    def actions(self) -> list[Link]:
        if not (self.request.user.is_authenticated and Bid.objects.certified_for(self.user).filter(pk=self.bid.pk)):
            return []
        links = [Link(_("Certificate (PDF)"), self.url("certificate", self.bid.serial), True)]
        add = reverse("registry:add", args=["contracts"])
        if self.bid.kind == Bid.Kind.BUY and may_use(self.user, resolve(add).func):
            links.insert(0, Link(_("Register a firm contract"), f"{add}?right={self.bid.awarded_right}"))
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        bid, result = self.bid, self.call.result
        assert result
        parts = result.table(results.PAYMENT_PARTS)
        own = rows_of(parts[parts["bid"] == bid.code])
        months: list[dict[str, Any]] = []
        for award in bid.awards.all():
            terms = [row for row in own if row.month == award.month]
            for row in terms:
                row.name, row.flow = limit_name(row.constraint, row.test), results.TESTS[row.test]
                row.use, row.shadow = (
                    display.cell(results.PAYMENT_PARTS[n], getattr(row, n)) for n in ("use_mw", "shadow_price")
                )
            limit = award.limited_by and limit_name(award.limited_by, award.limited_test)
            rest = award.payment_cents - sum(row.amount_cents for row in terms)
            months.append(
                {
                    "award": award,
                    "limit": limit,
                    "flow": results.TESTS.get(award.limited_test),
                    "parts": terms,
                    "rest": rest,
                }
            )
        total = sum(month["award"].payment_cents for month in months)
        return super().get_context_data(call=self.call, bid=bid, months=months, total=total)


class RightPage(Download):
    """Leads from a right's code to the award that made it."""

    roles = ANYONE

    def get(self, request: HttpRequest, right: str) -> HttpResponse:
        return redirect(get_object_or_404(Bid.objects.published(), awarded_right=right))


def certificate_response(request: Any, code: str, serial: int) -> HttpResponse:
    bid = get_object_or_404(Bid.objects.certified_for(request.user), call__code=code, serial=serial)
    content = certificate(bid, request.build_absolute_uri(bid.get_absolute_url()), settings.DEMO)
    return attachment(content, f"{bid.awarded_right}.pdf")


class Certificate(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, code: str, serial: int) -> HttpResponse:
        return certificate_response(request, code, serial)
