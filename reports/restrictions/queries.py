"""The billed CARN and the indicative figures of a selection. Dashboards and explanations both ask here."""

from collections.abc import Iterator, Sequence
from datetime import date
from operator import add
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Count, Max, Min, QuerySet, Sum

from portal.days.models import Run
from portal.rulesets import RULE_SETS
from portal.text import Text
from reports.restrictions.models import AMOUNTS, EXEMPT, INDICATIVE, AreaCosts, CostDay, LimitCost
from reports.summaries.models import OF_A_DAY
from reports.summaries.queries import carn_shares, extent, latest_days
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection
from settlement.carn.models import CarnDay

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
Place = tuple[Any, ...]
Part = tuple[Place, Sequence[int]]
"""One group of rows: its day if it has one and then its other keys, and its `FIGURES`."""

_REPEALED = [name for name, rules in RULE_SETS.items() if not rules.carn]
_TIMES = ("day", "month", "date")
_DTYPES = dict.fromkeys(_TIMES, "object") | {"period": "int64"}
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

    The keys are `area`, `constraint`, `cause`, `standing`, `period`, and one of `day`, `month` or `date`, which is the
    span's own step. An exempt CARN stays under its area, in a column of its own. An exempt cut, refund or deficit goes
    under no area, as in `restriction_costs.csv`.
    """
    time = next((key for key in keys if key in _TIMES), None)
    others, at = [key for key in keys if key != time], keys.index(time) if time else 0
    by_day = time == "day" or (time == "date" and selection.span.by_day)
    sums: dict[Place, Sequence[int]] = {} if keys else {(): (0,) * len(FIGURES)}
    parts = (*_billed(selection, others, bool(time)), *_indicative(selection, others, bool(time), by_day))
    for place, figures in parts:
        if any(figures):
            if time:
                place = (*place[1 : at + 1], place[0] if by_day else place[0].replace(day=1), *place[at + 1 :])
            sums[place] = tuple(map(add, sums[place], figures)) if place in sums else figures
    places = sorted(sums)
    named = {
        key: pd.Series([place[k] for place in places], dtype=_DTYPES.get(key, "str")) for k, key in enumerate(keys)
    }
    totals = np.array([sums[place] for place in places], "int64").reshape(-1, len(FIGURES))
    return pd.DataFrame(named | dict(zip(FIGURES, totals.T, strict=True)))


def _billed(selection: Selection, keys: list[str], dated: bool) -> Iterator[Part]:
    groups = ["day"] * dated + keys
    rows = carn_shares(selection).order_by().values_list(*groups or ["area"])
    for row in rows.annotate(Sum("share_cents"), Sum("amount_cents")):
        share, owed = row[-2:]
        yield row[: len(groups)], (owed, share - owed, 0, 0, 0, 0, 0)


def _indicative(selection: Selection, keys: list[str], dated: bool, by_day: bool) -> Iterator[Part]:
    """The indicative CARN and the restriction costs. An exemption takes the area off the second alone."""
    span = selection.span
    if "period" in keys or "period" in selection.chosen:
        rows, day = limit_costs(selection), "day"
    else:
        days = AreaCosts.objects.filter(grain=OF_A_DAY, date__range=(span.first, span.last))
        rows, day = (days if by_day else AreaCosts.objects.over(span)).filter(**selection.only(*FILTERS)), "date"
    names = [day] * dated + keys
    groups = list(dict.fromkeys([*names, "standing"]))
    standing = groups.index("standing")
    for row in rows.order_by().values_list(*groups).annotate(*(Sum(field) for field in AMOUNTS)):
        place, (cut, refunds, deficit, carn) = row[: len(names)], row[len(groups) :]
        if row[standing] != EXEMPT:
            yield place, (0, 0, carn, 0, cut, refunds, deficit)
            continue
        yield place, (0, 0, 0, carn, 0, 0, 0)
        if "area" not in selection.chosen:
            nowhere = tuple("" if name == "area" else value for name, value in zip(names, place, strict=True))
            yield nowhere, (0, 0, 0, 0, cut, refunds, deficit)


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
    return Run.objects.current().filter(date__range=(span.first, span.last), rules__in=_REPEALED).order_by("date")


def unfinished_runs(span: Span) -> QuerySet[Run]:
    """Those of them whose indicative figures are not all computed yet."""
    return runs_with_no_carn(span).exclude(pk__in=CostDay.objects.filter(has_costs=True, has_carn=True).values("run"))


def unfinished_note(span: Span) -> Text | None:
    """Says that a total of the span lacks some days, if it does."""
    days = unfinished_runs(span).aggregate(count=Count("pk"), first=Min("date"), last=Max("date"))
    if not days["count"]:
        return None
    return (_ONE_MISSING if days["count"] == 1 else _SOME_MISSING).format(**days)


def days_with_figures(span: Span) -> dict[date, bool]:
    """The span's days whose CARN is known, even if it is zero, each with whether it was billed or is indicative."""
    days = {"day__range": (span.first, span.last)}
    indicative = CostDay.objects.filter(has_carn=True, **days).values_list("day", flat=True)
    billed = CarnDay.objects.filter(**days).exclude(run__rules__in=_REPEALED).values_list("day", flat=True)
    return dict.fromkeys(indicative, False) | dict.fromkeys(billed, True)


def both_regimes() -> Span:
    """From the first day that was published or imported, to the last."""
    found = [span for span in (extent(CarnDay.objects.all(), "day"), extent(Run.objects.current(), "date")) if span]
    return Span(min(s.first for s in found), max(s.last for s in found)) if found else latest_days(30)


def limits_and_causes(span: Span) -> dict[str, set[str]]:
    """The limits and the causes that had a cost in the span, for a page's filters."""
    either = (carn_shares(Selection(span)), AreaCosts.objects.over(span))
    found = [pair for rows in either for pair in rows.order_by().values_list("constraint", "cause").distinct()]
    return {"constraint": {limit for limit, _ in found}, "cause": {cause for _, cause in found}}
