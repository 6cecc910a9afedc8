"""The rows that a selection stands for. A dashboard and the explanation of its totals both ask here, so they agree."""

from datetime import date
from typing import Any

from django.db.models import Case, F, Max, Min, QuerySet, Sum, Value, When

from auctions.rights.models import Award
from portal import clock
from portal.days.models import Run
from portal.months import add_months
from reports.summaries.models import OF_A_DAY, OF_A_MONTH, Congestion, PathAmounts, Periods, Tallies
from reports.widgets.calc.spans import Span, month_end
from reports.widgets.selection import Selection
from settlement.carn.models import CarnShare
from settlement.ledger.calc.entries import CGC
from settlement.ledger.models import Line


def latest_days(count: int) -> Span:
    """The `count` days up to the last published one, or up to today while there is none."""
    last = Run.objects.current().order_by("-date").values_list("date", flat=True).first()
    return Span.ending(last or clock.today(), count)


def latest_year() -> Span:
    """The twelve months up to the last published day, from the first day in them that is published."""
    last = latest_days(1).last
    days = published_days(Span(add_months(last, -11), last))
    return Span(days[0], last) if days else latest_days(30)


def published_months() -> list[date]:
    """The months that have a published day, in order."""
    return list(Periods.objects.filter(grain=OF_A_MONTH).order_by("date").values_list("date", flat=True))


def latest_month() -> Span:
    """The latest month that is over and has a published day. While there is none, the month under way."""
    months, current = published_months(), clock.today().replace(day=1)
    month = max((m for m in months if m < current), default=max(months, default=current))
    return Span(month, month_end(month))


def published_days(span: Span) -> list[date]:
    days = Periods.objects.filter(grain=OF_A_DAY, date__range=(span.first, span.last))
    return list(days.order_by("date").values_list("date", flat=True))


def published_count(span: Span) -> tuple[int, int]:
    """How many days of a span are published, and how many hours they cleared."""
    sums = Periods.objects.over(span).aggregate(published=Sum("days"), cleared=Sum("hours"))
    return sums["published"] or 0, sums["cleared"] or 0


def extent(rows: QuerySet[Any], field: str) -> Span | None:
    """From the earliest to the latest date in a field. None if there are no rows."""
    ends = rows.aggregate(first=Min(field), last=Max(field))
    return Span(ends["first"], ends["last"]) if ends["first"] else None


def path_amounts(selection: Selection) -> Tallies:
    return PathAmounts.objects.over(selection.span).filter(**selection.only(*PathAmounts.KEYS))


def congestion(selection: Selection) -> Tallies:
    rows = Congestion.objects.over(selection.span).filter(**selection.only("constraint", "period"))
    return rows.filter(areas__contains=selection.chosen.get("area", ""))


def carn_shares(selection: Selection) -> QuerySet[Any]:
    """The selection's shares of CARN that carry money, each with its `standing`: billed or exempted, always whole."""
    rows = CarnShare.objects.filter(day__range=(selection.span.first, selection.span.last), share_cents__gt=0)
    standing = Case(When(amount_cents=0, then=Value("exempt")), default=Value("billed"))
    return rows.annotate(standing=standing).filter(
        **selection.only("area", "constraint", "cause", "standing", "period")
    )


def carn_days() -> Span:
    return extent(CarnShare.objects.filter(share_cents__gt=0), "day") or latest_days(30)


def awards(selection: Selection) -> QuerySet[Any]:
    """The auction awards of the months that the selection touches. Only a published call has any."""
    of_the_bid = {
        "origin": "injection_area",
        "area": "withdrawal_area",
        "asked_kw": "kw",
        "kind": "kind",
        "agent": "agent",
    }
    rows = Award.objects.filter(month__range=(selection.span.first.replace(day=1), selection.span.last))
    rows = rows.annotate(call_code=F("call__code"), **{name: F(f"bid__{field}") for name, field in of_the_bid.items()})
    return rows.filter(**selection.only("origin", "area", "call_code"))


def account_lines() -> QuerySet[Any]:
    """The compensation account's lines, each with the day under which it is shown, as `dated`.

    That is its own day. A line with no day, or of an earlier month, stands on the first day of its DTER's month.
    """
    dated = Case(When(day__gte=F("month"), then="day"), default="month")
    return Line.objects.of(CGC).annotate(dated=dated)
