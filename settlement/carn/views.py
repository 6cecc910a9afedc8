"""The CARN's public pages."""

from collections import defaultdict
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import pandas as pd
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.exact import usd
from portal.market import AREAS
from portal.months import add_months
from portal.problems import Refused
from portal.web.access import ANYONE, role_of
from portal.web.downloads import table_attachment
from portal.web.language import say
from portal.web.pages import Link, Page
from settlement.carn import figures
from settlement.carn.calc.billing import HalfYear
from settlement.carn.calc.correction import WORKSHEET
from settlement.carn.calc.monthly import COMPLEMENTARY, TOTALS
from settlement.carn.forms import WorksheetForm
from settlement.carn.models import GROUND_NAMES, CarnDay, CarnHour, CarnShare, Exemption, Ground
from settlement.carn.monthly_bills import bills_of, demand_of, lacking_demand
from settlement.carn.steps import overview_link
from settlement.ledger.models import Line
from settlement.ledger.posting import open_month


def _by_area(rows: pd.DataFrame, months: list[date]) -> dict[str, Any]:
    """Amounts with a row for each month and a column for each area that has any."""
    areas = [area for area in AREAS if area in set(rows["area"])]
    cents = dict(zip(zip(rows["month"], rows["area"], strict=True), rows["amount_cents"].tolist(), strict=True))
    body = [(month, [cents.get((month, area), 0) for area in areas]) for month in months]
    totals = [sum(column) for column in zip(*(row for _month, row in body), strict=True)]
    return {
        "areas": areas,
        "rows": [(month, [*row, sum(row)]) for month, row in body],
        "totals": [*totals, sum(totals)],
    }


class Overview(Page):
    """Opens on the latest half-year whose instalments are fixed, if there is one."""

    roles = ANYONE
    template_name = "carn/overview.html"
    title = _("CARN accounts")
    lede = _("What each country owes for its national restrictions (CRIE-39-2019), and how it is billed. In USD.")

    def actions(self) -> list[Link]:
        links = [Link(_("Correction worksheet"), reverse("carn:worksheet"))]
        if role_of(self.request.user) == "eor":
            links.append(Link(_("Import published figures"), reverse("carn:import")))
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not (halves := figures.half_years()):
            return super().get_context_data()
        billed = [half for half in halves if half.billing_months[0] <= open_month(date.min)]
        half = next((half for half in halves if str(half) == self.request.GET.get("half")), (billed or halves)[-1])
        totals, first = figures.monthly_totals(half), half.first_day.replace(day=1)
        months = [month for k in range(7) if (month := add_months(first, k)) < half.last_day]
        plan = figures.instalment_plan(half)
        return super().get_context_data(
            halves=halves,
            half=half,
            sums={name: int(totals[f"{name}_cents"].sum()) for name in ("share", "exempt", "amount")},
            assigned=_by_area(totals, months),
            instalments=_by_area(plan, half.billing_months),
            apart=figures.settled_apart(totals, plan),
            totals_schema=TOTALS,
            totals=totals,
        )


class MonthPage(Page):
    roles = ANYONE
    template_name = "carn/month.html"
    lede = _("The month's CARN, and what the complementary charge of each country bills. In USD.")

    @property
    def title(self) -> str:
        return gettext("CARN of %(when)s") % {"when": date_format(self.kwargs["month"], "YEAR_MONTH_FORMAT")}

    def back(self) -> Link:
        return overview_link(self.kwargs["month"].replace(day=28))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        month = self.kwargs["month"]
        days = {"day__range": (month, add_months(month, 1) - timedelta(1))}
        owed: dict[date, list[Any]] = defaultdict(list)
        shares = CarnShare.objects.filter(share_cents__gt=0, **days).order_by("day", "area").values("day", "area")
        for row in shares.annotate(share=Sum("share_cents"), owed=Sum("amount_cents")):
            owed[row["day"]].append(row)
        bills, demand = bills_of(month), demand_of(month)
        return super().get_context_data(
            days=[(record, owed[record.day] or [None]) for record in CarnDay.objects.filter(**days).order_by("day")],
            bills=bills,
            lacking=lacking_demand(bills, demand),
            charge_schema=COMPLEMENTARY,
            charge=figures.complementary_charge(Line.objects.filter(month=month), demand),
        )


class DayPage(Page):
    roles = ANYONE
    template_name = "carn/day.html"
    lede = _("Why each hour did or did not count, and each country's share. In USD and MW.")

    @property
    def title(self) -> str:
        return gettext("CARN of %(when)s") % {"when": date_format(self.kwargs["day"])}

    def back(self) -> Link:
        day = self.kwargs["day"]
        return Link(date_format(day, "YEAR_MONTH_FORMAT"), reverse("carn:month", args=[day]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        exemptions = Exemption.objects.filter(**self.kwargs).order_by("period", "pk")
        return super().get_context_data(
            record=get_object_or_404(CarnDay.objects.select_related("run"), **self.kwargs),
            hours=CarnHour.objects.filter(**self.kwargs),
            shares=CarnShare.objects.filter(**self.kwargs),
            exemptions=[(row, GROUND_NAMES[Ground(row.ground)]) for row in exemptions],
        )


class WorksheetPage(Page):
    """With an extension in its address, the same worksheet as a file."""

    roles = ANYONE
    template_name = "carn/worksheet.html"
    title = _("Correction for over-allocated rights")
    lede = _("The part of a country's CARN that came from rights allocated beyond its import capacity (CRIE-38-2020).")

    def back(self) -> Link:
        return overview_link()

    @cached_property
    def form(self) -> WorksheetForm:
        half = HalfYear(2019, 1)
        initial = {"area": "ELS", "first": half.first_day, "last": half.last_day, "capacity_kw": 235_000}
        return WorksheetForm(self.request.GET or None, initial=initial)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        context: dict[str, Any] = {"form": self.form}
        if self.form.is_valid():
            try:
                sheet = figures.correction_worksheet(**self.form.cleaned_data)
            except Refused as error:
                return self.render_to_response(self.get_context_data(refusal=say(error.reason), **context))
            if "extension" in kwargs:
                return table_attachment([(WORKSHEET, sheet)], "correction", kwargs["extension"])
            total = int(sheet["correction_cents"].sum())
            order = urlencode({"area": self.form.cleaned_data["area"], "amount_cents": str(usd(total))})
            context |= {"schema": WORKSHEET, "sheet": sheet, "total": total, "order": order}
            context["owed"] = int(sheet["share_cents"].sum())
        return self.render_to_response(self.get_context_data(**context))
