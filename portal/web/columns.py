"""Columns and filters for django-tables2 lists."""

from functools import reduce
from operator import or_
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from portal.web import display, forms
from portal.web.language import say


class NumberColumn(tables.Column):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, attrs={"cell": {"class": "num"}}, **options)


class UsdColumn(NumberColumn):
    def render(self, value: int) -> str:
        return display.usd(value)


class SidedColumn(NumberColumn):
    """A participant's amount, as «to pay» or «to collect»."""

    def render(self, value: int) -> str:
        return display.sided(value)


class TextColumn(tables.Column):
    """A bilingual `Text` stored as JSON."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, orderable=False, **{"attrs": {"td": {"class": "sentence"}}} | options)

    def render(self, value: Any) -> str:
        return say(value)


class DateFilter(django_filters.DateFilter):
    field_class = forms.DateField


class SearchFilter(django_filters.CharFilter):
    """Finds the text in any of the named fields."""

    def __init__(self, *fields: str, **options: Any) -> None:
        self.search_fields = fields
        super().__init__(**{"label": _("Search")} | options)

    def filter(self, rows: Any, value: str) -> Any:
        if not value:
            return rows
        return rows.filter(reduce(or_, (Q(**{f"{name}__icontains": value}) for name in self.search_fields)))
