"""Tags and filters that every template has, with no `{% load %}`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from django import template
from django.core.paginator import Paginator
from django.utils.html import format_html, json_script

from portal.problems import Problem
from portal.tables.schema import Schema
from portal.web import charts, display, moments, navigation
from portal.web.errors import shown
from portal.web.language import say

register = template.Library()
register.filter("say", say)
register.filter("usd", display.usd)
register.filter("sided", display.sided)
register.filter("mw", display.mw)
register.filter("area", display.area)
register.filter("when", moments.when)
register.filter("time_left", moments.time_left)

PROBLEMS_SHOWN = 200


@register.filter
def hour(period: int) -> str:
    return f"{int(period):02d}:00"


@register.simple_tag(takes_context=True)
def page_frame(context: template.Context) -> dict[str, Any]:
    """The menu, tabs and date picker. A page drawn without a request, as a server's error is, has none."""
    request = context.get("request")
    return navigation.page_frame(request, context.get("view")) if request else {}


@register.filter
def sided_usd(cents: int) -> str:
    """A participant's amount as a headline: the figure, and then its unit and which way it goes, in small type."""
    return format_html("{} <small>{}</small>", display.usd(abs(cents)), f"USD {display.side(cents)}".strip())


@register.simple_tag
def badge(label: Any, tone: str = "") -> str:
    """A coloured label for a state. `tone` is good, warn, bad, info or nothing."""
    return format_html('<span class="badge {}">{}</span>', tone, label)


@register.simple_tag
def chart(figure: Any, label: Any) -> str:
    """Draw a Plotly figure, under its `finding` if it has that key: the sentence that says what it shows.

    The page must also have `{% block scripts %}{% include "web/plotly.html" %}{% endblock %}`.
    """
    data = json_script(charts.specification(figure))
    finding = figure.get("finding") if isinstance(figure, dict) else None
    above = format_html('<p class="finding">{}</p>', finding) if finding else ""
    return format_html('{}<div class="chart" role="group" aria-label="{}">{}</div>', above, label, data)


@register.inclusion_tag("web/button.html", takes_context=True)
def button(context: template.Context, label: Any, url: str, style: str = "", confirm: Any = "") -> dict[str, Any]:
    """A button that posts to an `Action`."""
    return {"label": label, "url": url, "style": style, "confirm": confirm, "csrf_token": context.get("csrf_token")}


@register.inclusion_tag("web/problems.html")
def problem_list(problems: Sequence[Problem | Mapping[str, Any]]) -> dict[str, Any]:
    first = [p if isinstance(p, Problem) else Problem.from_json(p) for p in problems[:PROBLEMS_SHOWN]]
    first.sort(key=lambda problem: (problem.file, problem.row is None, problem.row or 0))
    return {"problems": [shown(p) for p in first], "count": len(problems), "more": len(problems) - len(first)}


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(context: template.Context, page: Any, parameter: str = "page") -> dict[str, Any]:
    def address(number: int) -> str:
        query = context["request"].GET.copy()
        query[parameter] = number
        return f"?{query.urlencode()}"

    return {
        "page": page,
        "previous": page.has_previous() and address(page.number - 1),
        "next": page.has_next() and address(page.number + 1),
    }


@register.inclusion_tag("web/frame.html", takes_context=True)
def frame_table(
    context: template.Context,
    schema: Schema,
    frame: pd.DataFrame,
    columns: str = "",
    empty: Any = "",
    rows: int = 50,
    sided: bool = False,
) -> dict[str, Any]:
    """A paged table. `columns` picks some of the schema's, by name, separated by spaces.

    With `sided`, its amounts are participants', and read «to pay» or «to collect».
    """
    picked = [schema[name] for name in columns.split()] or schema.columns
    parameter = f"{schema.name}_page"
    page = Paginator(range(len(frame)), rows).get_page(context["request"].GET.get(parameter))
    part = frame.iloc[list(page.object_list)][[column.field for column in picked]]
    return {
        "request": context["request"],
        "title": say(schema.title),
        "headings": [(say(column.label), column.kind in display.NUMERIC) for column in picked],
        "rows": [
            [(display.cell(c, value, sided), c.kind in display.NUMERIC) for c, value in zip(picked, row, strict=True)]
            for row in part.itertuples(index=False)
        ],
        "page": page,
        "parameter": parameter,
        "empty": empty,
    }
