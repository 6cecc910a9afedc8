"""The pages of the open datasets."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.problems import BadInput
from portal.web.access import ANYONE, Withheld
from portal.web.language import say
from portal.web.pages import Link, Page
from reports.opendata.catalogue import DATA_SETS, data_set
from reports.opendata.dataset import ALL, LATEST, DataSet, Query
from reports.opendata.definitions import defined
from reports.opendata.formats import FORMATS
from reports.opendata.run_sets import MOST_DAYS
from reports.summaries import queries
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Filters, Selection, address


class Index(Page):
    roles = ANYONE
    template_name = "opendata/index.html"
    title = _("Open data")
    lede = _("Every table as JSON, CSV and Parquet, with no account needed.")

    def actions(self) -> Sequence[Link]:
        return [Link(_("API"), reverse("web:api-docs"))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        groups = [(group, list(sets)) for group, sets in groupby(DATA_SETS.values(), lambda data: data.group)]
        week = Selection(queries.latest_days(7), {"version": ALL})
        example = self.request.build_absolute_uri(week.address("api:open-file", "prices", "csv"))
        return super().get_context_data(groups=groups, formats=FORMATS, most_days=MOST_DAYS, example=example)


class DataSetPage(Page):
    """Defines the columns, and builds the addresses of a download."""

    roles = ANYONE
    template_name = "opendata/set.html"

    @cached_property
    def data(self) -> DataSet:
        return data_set(self.kwargs["name"])

    def back(self) -> Link:
        return Link(_("Open data"), reverse("opendata:index"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        data = self.data
        self.title, self.lede = say(data.title), say(data.about)
        day = data.latest_day()
        form = Filters(self.request.GET, ("first", "last"), Span(day, day) if day else queries.latest_days(1))
        days: dict[str, Any] = {}
        if form.selection and (data.versioned or self.request.GET.get("first") or self.request.GET.get("last")):
            days = {"first": form.selection.span.first, "last": form.selection.span.last}
        elif form.selection:
            form.data = {}
        context = {"form": form, "columns": defined(data), "most_days": MOST_DAYS}
        versions = {LATEST: None, ALL: ALL} if data.versioned else {LATEST: None}
        context["files"] = {
            name: {
                extension: address("api:open-file", data.name, extension, **days, version=version)
                for extension in FORMATS
            }
            for name, version in versions.items()
        }
        context["paged"] = self.request.build_absolute_uri(address("api:open-rows", data.name, **days))
        try:
            data.check(Query(**days, reader=self.request.user))
        except BadInput as error:
            context["problem"] = error.problems[0]
        except Withheld as error:
            context["problem"] = {"cause": error.reason, "remedy": ""}
        return super().get_context_data(**context)
