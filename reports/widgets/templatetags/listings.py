from typing import Any

from django import template
from django.core.paginator import Paginator

from reports.widgets.listings import Listing

register = template.Library()
ROWS_IN_A_PAGE = 31


@register.inclusion_tag("parts/listing.html", takes_context=True)
def listing(context: template.Context, table: Listing) -> dict[str, Any]:
    request, parameter = context["request"], f"{table.name}_page"
    page = Paginator(range(len(table.frame)), ROWS_IN_A_PAGE).get_page(request.GET.get(parameter))
    rows = table.rows(range(max(page.start_index() - 1, 0), page.end_index()))
    return {"request": request, "table": table, "rows": rows, "page": page, "parameter": parameter}


@register.simple_tag(takes_context=True)
def is_being_paged(context: template.Context, table: Listing) -> bool:
    return f"{table.name}_page" in context["request"].GET
