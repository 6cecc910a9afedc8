"""The billed CARN and the indicative figures of a selection. Dashboards and explanations both ask here."""

from datetime import date
from typing import Any

import pandas as pd
from django.db.models import Count, Max, Min, QuerySet

from portal.days.models import Run
from portal.rulesets import RULE_SETS
from portal.text import Text
from reports.restrictions.models import AMOUNTS, EXEMPT, INDICATIVE, AreaCosts, CostDay, LimitCost
from reports.summaries.models import OF_A_DAY, summed
from reports.summaries.queries import carn_shares
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection

FIGURES = (
    "billed_cents",
    "billed_exempt_cents",
    "indicative_cents",
    "indicative_exempt_cents",
    "cut_kw",
    "refunds_cents",
    "deficit_cents",
)
FILTERS = ("area", "constraint", "cause", "standing")
_COSTS = ["cut_kw", "refunds_cents", "deficit_cents"]
_TIMES = ("day", "month", "date")
_ONE_MISSING = Text(
    "The indicative figures are incomplete: those of {first:%d/%m/%Y} have not all been computed yet.",
    "Las cifras indicativas están incompletas: falta terminar de calcular las del {first:%d/%m/%Y}.",
)
_SOME_MISSING = Text(
    "The indicative figures are incomplete: {count} days from {first:%d/%m/%Y} to {last:%d/%m/%Y} are still to be "
    "computed.",
    "Las cifras indicativas están incompletas: faltan por calcular {count} días entre el {first:%d/%m/%Y} y el "
    "{last:%d/%m/%Y}.",
)


def costs(selection: Selection, *keys: str) -> pd.DataFrame:
    """The `FIGURES` of a selection, added up by `keys`. With no keys it is one row, even if all of it is zero.

    The keys are `area`, `constraint`, `cause`, `period`, and one of `day`, `month` or `date`, which is the span's own
    step. An exempt CARN stays under its area, in a column of its own. An exempt cut, refund or deficit goes under no
    area, as in `restriction_costs.csv`.
    """
    time = next((key for key in keys if key in _TIMES), None)
    others = [key for key in keys if key != time]
    by_day = time == "day" or (time == "date" and selection.span.by_day)
    parts = [_billed(selection, others, bool(time)), *_indicative(selection, others, bool(time), by_day)]
    rows = pd.concat([part.reindex(columns=["day", *others, *FIGURES], fill_value=0) for part in parts])
    rows = rows.astype(dict.fromkeys(FIGURES, "int64"))
    if not keys:
        return rows[list(FIGURES)].sum().to_frame().T
    if time:
        rows[time] = rows["day"] if by_day else rows["day"].map(lambda day: day.replace(day=1))
    return rows[rows[list(FIGURES)].any(axis=1)].groupby(list(keys), as_index=False)[list(FIGURES)].sum()


def _billed(selection: Selection, keys: list[str], dated: bool) -> pd.DataFrame:
    rows = summed(carn_shares(selection), ["day"] * dated + (keys or ["area"]), ["share_cents", "amount_cents"])
    return rows.assign(
        billed_cents=rows["amount_cents"], billed_exempt_cents=rows["share_cents"] - rows["amount_cents"]
    )


def _indicative(selection: Selection, keys: list[str], dated: bool, by_day: bool) -> list[pd.DataFrame]:
    """The indicative CARN and the restriction costs, apart, since an exemption takes the area off the second alone."""
    span, groups = selection.span, [*keys, "standing"]
    if "period" in keys:
        rows = summed(limit_costs(selection), ["day"] * dated + groups, AMOUNTS)
    else:
        days = AreaCosts.objects.filter(grain=OF_A_DAY, date__range=(span.first, span.last))
        tallies = (days if by_day else AreaCosts.objects.over(span)).filter(**selection.only(*FILTERS))
        rows = summed(tallies, ["date"] * dated + groups, AMOUNTS).rename(columns={"date": "day"})
    exempt, carn = rows["standing"] == EXEMPT, rows["carn_cents"]
    shares = rows.drop(columns=_COSTS).assign(indicative_cents=carn * ~exempt, indicative_exempt_cents=carn * exempt)
    if "area" in keys:
        rows = rows.assign(area=rows["area"].mask(exempt, ""))
    return [shares, rows[~exempt] if "area" in selection.chosen else rows]


def limit_costs(selection: Selection) -> QuerySet[Any]:
    """The selection's hourly rows."""
    days = selection.span.first, selection.span.last
    return LimitCost.objects.filter(day__range=days, **selection.only(*FILTERS, "period"))


def restricted_hours(span: Span, area: str) -> dict[date, int]:
    """For each day, in how many hours a limit of the area cut a contract or had a CARN, and was not exempt."""
    billed = carn_shares(Selection(span, {"area": area, "standing": "billed"}))
    indicative = limit_costs(Selection(span, {"area": area, "standing": INDICATIVE}))
    return {
        day: hours
        for rows in (billed, indicative)
        for day, hours in rows.order_by("day").values_list("day").annotate(Count("period", distinct=True))
    }


def runs_with_no_carn(span: Span) -> QuerySet[Run]:
    """The current runs of the span's days that were published under rules with no CARN."""
    repealed = [name for name, rules in RULE_SETS.items() if not rules.carn]
    return Run.objects.current().filter(date__range=(span.first, span.last), rules__in=repealed).order_by("date")


def unfinished_runs(span: Span) -> QuerySet[Run]:
    """Those of them whose indicative figures are not all computed yet."""
    return runs_with_no_carn(span).exclude(pk__in=CostDay.objects.filter(has_costs=True, has_carn=True).values("run"))


def unfinished_note(span: Span) -> Text | None:
    """Says that a total of the span lacks some days, if it does."""
    days = unfinished_runs(span).aggregate(count=Count("pk"), first=Min("date"), last=Max("date"))
    if not days["count"]:
        return None
    return (_ONE_MISSING if days["count"] == 1 else _SOME_MISSING).format(**days)
