"""A total of the indicative figures, taken apart: months lead to days, and days to their hours and limits."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet

from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from reports.explain import rules
from reports.explain.pieces import Explanation, Section
from reports.explain.restrictions import NOT_BILLED
from reports.restrictions import queries
from reports.restrictions.models import AMOUNTS, EXEMPT, AreaCosts
from reports.summaries.models import frame_of
from reports.widgets import columns
from reports.widgets.calc.spans import DAY
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import Selection, address
from settlement.carn.calc.restriction_tables import COSTS

FILTERS = (*queries.FILTERS, "period")
_CARN = columns.usd("carn", "Indicative CARN", "CARN indicativo")
_PARTS = Text("Its parts", "Sus partes")
_ADD_UP = Text(
    "The total is the sum of these. Open any to go further.",
    "El total es la suma de estas. Abra cualquiera para seguir.",
)


def explain_indicative_total(selection: Selection) -> Explanation:
    parts = _parts(selection, Q(), (_CARN,), "explain:indicative")
    return _explained(Text("Indicative CARN", "CARN indicativo"), selection, parts, rules.INDICATIVE_CARN)


def explain_restriction_total(selection: Selection) -> Explanation:
    """The energy cut, refunds and deficit. Those of one country leave out what is exempt, which is no country's."""
    own = ~Q(standing=EXEMPT) if "area" in selection.chosen else Q()
    title = Text("Indicative restriction costs", "Costos indicativos de las restricciones")
    return _explained(title, selection, _parts(selection, own, COSTS, "explain:restrictions"), rules.RESTRICTION_COSTS)


def _parts(selection: Selection, only: Q, amounts: Sequence[Column], route: str) -> Listing:
    span, fields = selection.span, [column.field for column in amounts]
    hourly = span.by_day or "period" in selection.chosen
    shown: tuple[Column, ...]
    if hourly:
        costs: QuerySet[Any] = queries.limit_costs(selection).filter(only)
        rows = frame_of(costs, "day", "period", "area", "constraint", "standing", *AMOUNTS).rename(
            columns={"day": "date"}
        )
        shown = (DAY, columns.HOUR, columns.COUNTRY, columns.LIMIT, columns.STANDING)
    else:
        rows = AreaCosts.objects.over(span).filter(only, **selection.only(*queries.FILTERS)).by_step(span)
        shown = (span.column,)

    def part(row: Row) -> str:
        if hourly:
            return address(route, row["date"], row["period"])
        return selection.narrowed(span.step(row["date"])).address(_TOTALS[route])

    links, minor = dict.fromkeys(["date", *fields], part), ("constraint", "standing")
    return Listing("parts", _PARTS, (*shown, *amounts), rows[rows[fields].any(axis=1)], links, True, minor)


_TOTALS = {"explain:indicative": "explain:indicative-total", "explain:restrictions": "explain:restriction-total"}


def _explained(title: Text, selection: Selection, parts: Listing, rule: Text) -> Explanation:
    amounts = [column for column in parts.columns if column.field in AMOUNTS]
    totals = [Headline(column.label, display.cell(column, parts.frame[column.field].sum())) for column in amounts]
    if "deficit_cents" in (column.field for column in amounts):
        both = parts.frame["refunds_cents"].sum() + parts.frame["deficit_cents"].sum()
        totals.append(Headline(Text("Refunds plus deficit (USD)", "Reintegros más déficit (USD)"), display.usd(both)))
    answer = [NOT_BILLED, *filter(None, [queries.unfinished_note(selection.span)])]
    return Explanation(title, answer, [Section(_PARTS, [_ADD_UP], listing=parts, rule=rule)], totals)
