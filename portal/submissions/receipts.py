"""The pages of receipts."""

from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.days.models import MarketDay
from portal.problems import Problem
from portal.submissions import current_files
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.submissions.notices import grid_of_day
from portal.submissions.other_days import has_other_days
from portal.submissions.retired import left_out
from portal.web import dates
from portal.web.access import SIGNED_IN
from portal.web.columns import DateFilter, SearchFilter
from portal.web.downloads import attachment
from portal.web.errors import shown
from portal.web.pages import Download, Link, ListPage, Page
from portal.web.templatetags.istmo import badge

TONES = {"accepted": "good", "rejected": "bad", "late": "warn"}


class ReceiptTable(tables.Table):
    id = tables.Column(_("Receipt"), linkify=True)
    original = tables.Column(_("File"), accessor="original__name")

    class Meta:
        model = Submission
        fields = ("id", "received_at", "day", "kind", "organisation", "original", "state")

    def render_state(self, record: Submission) -> str:
        if record.is_doubtful and counts(record):
            return badge(_("Open flag"), "bad")
        return badge(record.get_state_display(), TONES[record.state])


class ReceiptFilter(django_filters.FilterSet):
    search = SearchFilter("organisation__code", "organisation__name", "original__name", "original__sha256")
    day = DateFilter()

    class Meta:
        model = Submission
        fields = ("search", "day", "kind", "state")


class ReceiptList(ListPage):
    roles = SIGNED_IN
    title = _("Receipts")
    lede = _("Every file received, with its time and hash, whether or not it was accepted.")
    queryset = Submission.objects.select_related("organisation", "original").defer("problems", "warnings")
    table_class = ReceiptTable
    filterset_class = ReceiptFilter

    def get_filterset_kwargs(self, filterset_class: Any) -> dict[str, Any]:
        return super().get_filterset_kwargs(filterset_class) | {"data": dates.as_filter(self.request) or None}


def receipt_for(user: User, pk: int) -> Submission:
    return get_object_or_404(Submission.objects.visible_to(user).select_related("organisation", "original"), pk=pk)


def original_for(user: User, pk: int) -> HttpResponse:
    if not (receipt := receipt_for(user, pk)).may_open(user):
        raise PermissionDenied
    return attachment(receipt.original.read(), receipt.original.name, uploaded=True)


def counts(receipt: Submission) -> bool:
    """Whether any row of the submitted file would go into the day's run, if it started now."""
    if receipt.kind in BIDS and receipt.agents:
        return receipt.pk in current_files.counted_files(receipt.day, receipt.kind)
    return receipt in current_files.last_files(receipt.day, receipt.kind)


class Receipt(Page):
    roles = SIGNED_IN
    template_name = "submissions/receipt.html"

    @cached_property
    def receipt(self) -> Submission:
        return receipt_for(self.user, self.kwargs["pk"])

    @property
    def day(self) -> date:
        return self.receipt.day

    @property
    def title(self) -> str:
        return _("Receipt %(number)s") % {"number": self.receipt.pk}

    def back(self) -> Link:
        if self.user.is_regional:
            return Link(_("Receipts"), reverse("submissions:receipts"))
        return Link(f"{self.receipt.day:%d/%m/%Y}", reverse("submissions:day", args=[self.receipt.day]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        receipt = self.receipt
        may_open, is_counted = receipt.may_open(self.user), counts(receipt)
        declares = may_open and is_counted and receipt.kind == SubmissionKind.DECLARATIONS
        may_send = self.user.is_regional or MarketDay.of(self.day).is_open
        matches = current_files.matches(receipt.day, receipt.agents) if declares else None
        is_own = receipt.organisation == self.user.organisation
        stands = Submission.objects.filter(pk__in=current_files.counted_for(self.day, receipt.kind, receipt.user))
        return super().get_context_data(
            receipt=receipt,
            days=[(each, TONES[each.state]) for each in receipt.sent_together()],
            stands=stands.filter(organisation=receipt.organisation) if is_own else (),
            grid=grid_of_day(self.user.role, self.day, receipt.kind) if is_own or self.user.role == Role.AGENT else "",
            by_dates=is_own and has_other_days(receipt),
            tone=TONES[receipt.state],
            may_open=may_open,
            counts=is_counted,
            warnings=[shown(Problem.from_json(warning)) for warning in receipt.warnings],
            confirm=reverse("submissions:confirm", args=[receipt.pk]) if receipt.may_confirm(self.user) else "",
            again=reverse("submissions:upload", args=[receipt.day, receipt.kind]) if may_send else "",
            lost=[problem for _file, problem in left_out(self.day, [receipt])] if is_counted else [],
            matches=matches,
            unmatched=[pair.contract for pair in matches or () if pair.is_unmatched],
            editable=declares and receipt.organisation == self.user.organisation and MarketDay.of(self.day).is_open,
        )


class Original(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return original_for(self.user, pk)
